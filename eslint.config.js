import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "build/", "out/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["exports/**"], languageOptions: { globals: globals.browser } },
  { files: ["exports/**/workers/*"], languageOptions: { globals: globals.worker } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
