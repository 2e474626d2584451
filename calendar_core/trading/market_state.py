"""Whether a product is trading at a given moment."""

from contextlib import suppress
from datetime import date, datetime, time

from rollcal.clock import TOKYO
from rollcal.days.business_days import doubt_of
from rollcal.engine.chains import Chain
from rollcal.engine.sessions import MarketState, Session, State
from rollcal.errors import RollcalError, note
from rollcal.language import capitalised, normalise
from rollcal.messages import Language, tr
from rollcal.reading.written_days import parse_date, parse_moment
from rollcal.records import status_of

_ENDED = tr("Trading ended on {day}.")
_SENTENCE = tr("{reason}.")

# Every product's day session is open then.
_MID_MORNING = time(10)


def market_state(chain: Chain, moment: datetime, lang: Language) -> MarketState:
    # Everything up to the next session that is sure to open bears on the answer.
    ahead: list[Session] = []
    for session in chain.timetable.sessions_from(moment):
        ahead.append(session)
        if session.held == "yes" and session.opens > moment:
            break
    held = [s for s in ahead if s.held == "yes" and _anything_trades(chain, s)]
    current = next((s for s in ahead if s.opens <= moment and s.held != "no"), None)
    if current and not _anything_trades(chain, current):
        current = None

    state: State = "closed" if not current else "open" if current.held == "yes" else "unknown"
    trade_date = current.trade_date if current else held[0].trade_date if held else None
    listed = chain.listed(current.trade_date) if current else []
    trading = [
        contract
        for contract in listed
        if (contract.opens_at or moment) <= moment <= (contract.closes_at or moment)
    ]
    inferred = chain.timetable.known_hours(moment.date()).inferred
    doubts = [d for d in (inferred, doubt_of(chain.days, ahead[-1].trade_date.year)) if d]
    remarks = [s.remark for s in ahead if s.remark] + [_SENTENCE.fill(reason=d) for d in doubts]
    if not held and chain.rules.end_day:
        remarks = [_ENDED.fill(day=chain.rules.end_day)]
    return MarketState(
        product=chain.rules.id,
        moment=moment,
        state=state,
        session=current.name if current else None,
        trade_date=trade_date,
        next_open=next((s.opens for s in held if s.opens > moment), None),
        next_close=held[0].closes if held else None,
        contracts_trading=len(trading),
        nearest_contract=trading[0].contract if trading else None,
        farthest_contract=trading[-1].contract if trading else None,
        status=status_of(held and (doubts or any(s.in_doubt for s in ahead))),
        note=" ".join(dict.fromkeys(capitalised(remark.of(lang)) for remark in remarks)) or None,
    )


def _anything_trades(chain: Chain, session: Session) -> bool:
    return any(
        (contract.opens_at or session.opens) <= session.opens
        for contract in chain.listed(session.trade_date)
    )


def read_moment(value: date | str) -> datetime:
    if not isinstance(value, datetime) and ":" not in normalise(str(value)):
        with suppress(RollcalError):
            moment = datetime.combine(parse_date(value), _MID_MORNING, TOKYO)
            note(
                "No time is given, so the answer is for {time} in the day session.",
                time=f"{moment:%H:%M}",
            )
            return moment
    return parse_moment(value if isinstance(value, datetime) else str(value))
