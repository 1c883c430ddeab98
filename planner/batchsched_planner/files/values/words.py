"""The English words that a cell may hold for yes and no, and for the state of an order."""

import re
from functools import lru_cache

YES = {"yes", "y", "true", "1", "1.0", "-1", "x", "ok", "✓", "✔"}  # Access writes -1.
NO = {"no", "n", "false", "0", "0.0", "-", "–", "✗"}
PASSED = {"ok", "good", "pass", "passed", "in spec", "on spec", "accepted", "released"}
FAILED = {"fail", "failed", "nok", "bad", "rejected", "scrapped", "off spec", "off-spec", "oos"}

OPEN = {"open", "new", "created", "crtd", "released", "rel", "planned", "scheduled", "unscheduled"}
OPEN |= {"firm", "firmed", "confirmed", "approved", "active", "ready", "pending", "not started"}
OPEN |= {"started", "running", "in progress", "in process", "in production", "late", "overdue"}
FINISHED = {"closed", "clsd", "complete", "completed", "done", "finished", "produced", "teco"}
FINISHED |= {"shipped", "delivered", "dlv", "dispatched", "fulfilled"}
CANCELLED = {"cancelled", "canceled", "void", "voided", "deleted", "aborted"}


@lru_cache(maxsize=4096)
def in_words(text: str) -> str:
    """`isActive?` and `IS_ACTIVE` both become `is active`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+|#", spaced.casefold()))
