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
YES |= {"sí", "sì", "sim", "tak", "ano", "vrai", "да", "是"}
YES |= {"-1", "1.0"}  # as Access and pandas write it
NO = {"0", "0.0", "no", "n", "false", "f", "off", "-", "–", "✗", "nein", "falsch", "non"}
NO |= {"nee", "nej", "nie", "ne", "não", "nao", "faux", "нет", "否"}
PASSED = {"ok", "good", "pass", "passed", "in spec", "on spec", "accepted", "released"}
FAILED = {"fail", "failed", "nok", "bad", "rejected", "scrapped", "off spec", "off-spec", "oos"}

# The cells of a column of states.
IN_FORCE = _any_of(
    "open, new, released, rel, created, crtd, planned, scheduled, unscheduled, firm*, confirmed, "
    "approved, active, ready, pending, waiting, late, overdue, in progress, in process, wip, "
    "in production, running, started, not started, to do, todo, available, allowed, qualified, "
    "validated, valid, ok, in service, in use, idle, operational, preferred, primary, "
    "alternat*, backup, back ?order*, allocated, picked, accepted, offen, freigegeben, frei, "
    "aktiv, ouverte?, en cours, abiert[oa], apert[oa], abert[oa], otwarte"
)
_CANCELLED = (
    "cancell?ed, cancel, canc, cxl, void*, deleted, storniert, storno, gelöscht, annul[ée]e?, "
    "annullat[oa], anulad[oa], cancelad[oa], geannuleerd, anulowan*, отмен*"
)
WITHDRAWN = _any_of(
    f"{_CANCELLED}, dlfl, rejected, withdrawn, obsolete, inactive, disabled, retired, "
    "discontinued, expired, barred, forbidden, not allowed, not approved, not qualified, "
    "unqualified, do not use, inaktiv, inactif, inactiv[oa], loekz, lösch*"
)
FINISHED = _any_of(
    "closed, clsd, complete, completed, done, finished, produced, made, shipped, delivered, dlv, "
    "dispatched, fulfilled, teco, archived, erledigt, abgeschlossen, geliefert, geschlossen, "
    "terminée?, clôturée?, soldée?, livrée?, cerrad[oa], terminad[oa], entregad[oa], chius[oa], "
    "evas[oa], fechad[oa], concluíd[oa], gesloten, afgerond, zamknięt*, zakończon*, закрыт*"
)
IN_DOUBT = _any_of(
    "on hold, hold, held, blocked, locked, suspended, paused, postponed, draft, quote, tentative, "
    "partial*, part made, down, broken, out of service, out of order, offline, unavailable, "
    "not available, maintenance, repair, mothballed, decommissioned, gesperrt, bloquée?, "
    "bloquead[oa], bloccat[oa], geblokkeerd"
)
CANCELLED = _any_of(f"{_CANCELLED}, deletion, aborted")
# A remark that begins so speaks of its own row.
NOT_TO_BE_USED = re.compile(
    rf"((order|job) )?(?:{CANCELLED.pattern}|obsolete|(do not|don t) (use|make|run|produce|plan)$)"
)
NOT_YET_APPROVED = _any_of("pending, waiting, trial, in validation")
UNPLANNED = _any_of("unplanned, unscheduled, breakdown, ungeplant")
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
    "working, suitable, productive, aktiv, freigegeben, zulässig, actif, activo, attivo, actief"
)
STATE = _any_of(
    "status, state, stat, zustand, statut, [ée]tat, estado, estatus, stato, situação, статус, "
    "状态, ステータス, durum, sts, auftragsstatus, orderstatus, systemstatus"
)
OWN_STATE = re.compile(
    r"((order|job|wo|so|po|work|sales|prod|production|planning|system|line|row|recipe|current) )*"
    + STATE.pattern
)
STEP = _any_of(
    "op, opn, oper, operations?, step*, stage*, phase*, seq*, routing, activity, task, process, "
    "vorgang, vrg, arbeitsgang, *schritt, stufe, [ée]tape, etapa, fase, paso, stap, opération, "
    "operaci[oó]n, operazione, operação, operacja, bewerking, predecessor*, successor*"
)
# A header that can hardly mean anything but the stage, unlike "Task", "Process" and "Routing".
PLAINLY_A_STEP = re.compile(
    r"((routing|route|process|production|work) ?)?"
    r"(op|opn|oper|operation|step|stage|phase|seq|sequence|vorgang|vrg|vornr|arbeitsgang|"
    r"(arbeits|prozess)?schritt|stufe|[ée]tape|etapa|fase|paso|stap|opération|operaci[oó]n|"
    r"operazione|operação|operacja|bewerking)s?"
    r"( ?(no|nr|num|number|nummer|#|id|code|seq|sequence|activity|name|desc|descr|description|"
    r"text|short text))*"
)
A_UNIT = _any_of(
    "unit*, line*, machine*, resource*, equipment, asset, work ?cent*, vessel*, reactor*, kettle*, "
    "mixer*, filler*, tank*, press, station*, anlage, linie, maschine, equip, ressource, "
    "arbeitsplatz, ligne, l[ií]nea, linha, lijn, m[aá]quina, macchina, equipo, équipement"
)
A_MEASURE = _any_of("cost*, price*, time, days, hours, h, min*, rate, speed, size, count")
A_GROUP = _any_of("group, family, class, type, code, key, gruppe")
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
WHAT_IS_LEFT = re.compile(
    r"(remaining|outstanding|balance|open|rest|offene) ?(qty|quantity|amount|volume|menge)"
    r"|(qty|quantity) (remaining|outstanding|open|left)|(remaining|outstanding)$"
)
WHAT_IS_MADE = re.compile(
    r"(delivered|produced|shipped|made|completed) (qty|quantity)"
    r"|(qty|quantity) (delivered|produced|shipped|made|completed)"
)
# Such a column is filled in only once an order is over.
WHY_OR_WHEN_IT_ENDED = re.compile(r"cancel\w* reason|reason.* (cancel|reject)|actual (finish|end)")
MAY_BAR_A_RECIPE = re.compile(r"^can |allow|approv|availability|compat|eligib|qualif|restrict")
# With a number behind them, these are not the names of units.
NUMBERED_OTHERWISE = _any_of(
    "ticket, order, job, ref*, doc*, reason, cause, type, week, quarter, table, sheet, page, grid, "
    "matrix, rev*, vers*, v\\d+, q\\d, site, plant, option"
)
A_UNIT_OF_MEASURE = _any_of("units?, uom, einheit, me")

NEVER_A_TIME_TO_PLAN_BY = re.compile(
    r"creat|enter|modif|chang|updat|placed|received|receipt|report|logged|order date"
    r"|angelegt|erstellt|erfasst|geändert|créé|bestelldatum|auftragsdatum"
)
LIKE_A_DUE_DATE = re.compile(r"\bdue|need|deliver|promis|finish|latest|termin")
LIKE_A_DEADLINE = re.compile(r"must|dead ?line|no later|latest|hard")
LIKE_A_PLAN = re.compile(r"plan|sched|expect|estimat|forecast|target|due|deadline|release")
LIKE_A_RELEASE = re.compile(r"not before|earliest|availab|ready")
LIKE_A_LENGTH = re.compile(r"length|dur[aé]|dauer|elapsed")
LIKE_A_SETUP = re.compile(r"set ?up|rüst|make ?ready")
LIKE_A_WAIT = _any_of("wait*, quarantine, curing, maturing, maturation, liegezeit, wartezeit")
LIKE_A_WASH_INTERVAL = re.compile(r"\b(cip|wash\w*|clean\w*) (every|interval|after)\b")
LIKE_AN_EXPIRY = re.compile(r"(valid|effective|approved) (to|until|thru|through)|gültig bis|expir")
LIKE_CLEANING = re.compile(r"clean|change ?over|set ?up|wash|\bcip\b|rüst|reinig|nettoy|limpie")
LIKE_DOWNTIME = re.compile(
    r"holiday|maintenance|shut ?down|down ?time|outage|closure|\bstops?\b"
    r"|wartung|stillst|feiertag|férié|arrêt|mantenim|festivo|parada|manuten|onderhoud"
)
