"""The words by which a left-over header or cell shows what it is about."""

import re
from functools import lru_cache


@lru_cache(maxsize=4096)
def in_words(text: str) -> str:
    """`isActive?` and `IS_ACTIVE` both become `is active`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+|#", spaced.casefold()))


def _any_of(words: str) -> re.Pattern[str]:
    """Finds any of these whole words. A star stands for any ending."""
    patterns = (word.strip().replace("*", r"\w*") for word in words.split(","))
    return re.compile(rf"(?<!\w)(?:{'|'.join(patterns)})(?!\w)")


# The cells of a flag. An empty cell beside marks means no.
YES = {"1", "yes", "y", "true", "t", "x", "on", "ok", "✓", "✔", "ja", "j", "wahr", "oui", "si"}
YES |= {"sí", "-1", "1.0"}  # as Access and pandas write it
NO = {"0", "0.0", "no", "n", "false", "f", "off", "-", "–", "✗", "nein", "falsch", "non"}
PASSED = {"ok", "good", "pass", "passed", "in spec", "on spec", "accepted", "released"}
FAILED = {"fail", "failed", "nok", "bad", "rejected", "scrapped", "off spec", "off-spec", "oos"}

# The cells of a column of states.
IN_FORCE = _any_of(
    "open, new, released, rel, created, crtd, planned, scheduled, unscheduled, firm*, confirmed, "
    "approved, active, ready, pending, waiting, late, overdue, in progress, in process, wip, "
    "in production, running, started, not started, to do, todo, available, allowed, qualified, "
    "validated, valid, ok, in service, in use, idle, operational, preferred, primary, "
    "alternat*, backup, back ?order*, allocated, picked, accepted, offen, freigegeben"
)
WITHDRAWN = _any_of(
    "cancell?ed, cancel, canc, cxl, void*, deleted, dlfl, rejected, withdrawn, obsolete, inactive, "
    "disabled, retired, discontinued, expired, barred, forbidden, not allowed, not approved, "
    "not qualified, unqualified, storniert, gelöscht"
)
FINISHED = _any_of(
    "closed, clsd, complete, completed, done, finished, produced, made, shipped, delivered, dlv, "
    "dispatched, fulfilled, teco, archived, erledigt, abgeschlossen, geliefert"
)
IN_DOUBT = _any_of(
    "on hold, hold, held, blocked, locked, suspended, paused, postponed, draft, quote, tentative, "
    "partial*, part made, down, broken, out of service, out of order, offline, unavailable, "
    "not available, maintenance, repair, mothballed, decommissioned, gesperrt"
)
CANCELLED = _any_of("cancell?ed, cancel, canc, cxl, void*, deleted, deletion, aborted, storniert")
BREAK = _any_of("break*, lunch*, dinner, meal*, rest, *pause, tea, coffee, stop*, mittag*")
NO_WORK = _any_of("break, closed, off, non ?working, not working, no work, no production, idle")
WORK_STEP = _any_of(
    "weigh*, dispens*, mix*, blend*, react*, cook*, brew*, ferment*, granulat*, mill*, grind*, "
    "dry*, filt*, press*, compress*, coat*, cool*, fill*, bottl*, label*, pack*"
)

# Headers.
ROW_COUNTS = _any_of(
    "can, able, capable, allowed, permitted, eligible, qualified, approved, validated, valid, "
    "enabled, active, available, compatible, feasible, possible, usable, in use, include*, open, "
    "working, suitable, productive"
)
STATE = _any_of("status, state, stat, zustand, statut, estado")
OWN_STATE = re.compile(
    r"((order|job|wo|so|po|work|sales|prod|production|planning|system|line|row|recipe|current) )*"
    r"(status|state|stat|zustand|statut|estado)"
)
STEP = _any_of(
    "op, opn, oper, operations?, step*, stage*, phase*, seq*, routing, activity, task, process, "
    "vorgang, vrg, arbeitsgang"
)
A_UNIT = _any_of(
    "unit*, line*, machine*, resource*, equipment, asset, work ?cent*, vessel*, reactor*, kettle*, "
    "mixer*, filler*, tank*, press, station*, anlage, linie, maschine"
)
A_MEASURE = _any_of("cost*, price*, time, days, hours, h, min*, rate, speed, size, count")
AN_IDENTIFIER = _any_of("#, no, nr, num*, id, ref*, doc*, ticket, order, job, lot, wo, po, so")
# What these hold says nothing on whether, when or where work can be done.
BESIDE_THE_PLAN = _any_of(
    "cost*, price*, value, margin, priority, prio, pref*, choice, option, route, rank*, alt*, "
    "version, rev*, week, shift no, crew*, operators?, leader, labou?r, staff, people, pallets, "
    "temp*, yield, customer*, note*, remark*, comment*, descr*, colou?r, rush, urgent, express, "
    "vip, export*, organic, bio, kosher, halal, vegan, gluten*, allergen*, nuts?, hazard*, haz*, "
    "adr, fragile, chilled, frozen, sample*, label*, print*, gift*, paid, payment, prepaid, "
    "invoice*, tax*, vat, promo*, repeat, certif*, coa, default, standard, recurring, planned, "
    "account, credit, incoterms?, artwork, picking, qc, qa, lab, materials? status, overtime, "
    "jacket*, heat*, cool*, vacuum, atex, cip"
)
AN_OLD_COPY = _any_of(
    "old, archive*, backup, bak, copy, previous, last, past, example, template, history, shipped, "
    "done, closed, log, report*, kpis?"
)
MORE_ORDERS = _any_of("orders?, jobs, rush, urgent, extra, more, new, additional, late, week")
NOT_A_TIME = _any_of("cost*, price*, eur, usd, gbp, water, waste, loss*, scrap, energy, kg, m3")
A_UNIT_OF_MEASURE = _any_of("units?, uom, einheit")

NEVER_A_TIME_TO_PLAN_BY = re.compile(
    r"creat|enter|modif|chang|updat|placed|received|receipt|report|logged|order date"
)
LIKE_A_DUE_DATE = re.compile(r"\bdue|need|deliver|promis|finish|latest|termin")
LIKE_A_DEADLINE = re.compile(r"must|dead ?line|no later|latest|hard")
LIKE_A_PLAN = re.compile(r"plan|sched|expect|estimat|forecast|target|due|deadline|release")
LIKE_A_RELEASE = re.compile(r"not before|earliest|availab|ready")
LIKE_DOWNTIME = re.compile(r"holiday|maintenance|shut ?down|down ?time|outage|closure|\bstops?\b")
