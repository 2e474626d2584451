"""Events as feeds, carried forward from one edition to the next."""
