"""The dates that a contract may have."""

from rollcal.messages import tr

FIRST_TRADING_DAY = "first_trading_day"
LAST_TRADING_DAY = "last_trading_day"
CUTOFF_DAY = "cutoff_day"
FIELD_NAMES = {
    FIRST_TRADING_DAY: tr("first trading day"),
    CUTOFF_DAY: tr("brokers' cut-off"),
    LAST_TRADING_DAY: tr("last trading day"),
    "delivery_day": tr("delivery day"),
    "delivery_start": tr("delivery start"),
    "delivery_end": tr("delivery end"),
    "final_settlement_day": tr("final settlement day"),
    "payment_day": tr("payment day"),
}
AFTER_TRADING = ("delivery_day", "delivery_end", "final_settlement_day", "payment_day")
"""The dates that never come before the last trading day."""
