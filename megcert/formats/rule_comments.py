"""Reads the claim and the initial memory from the comments of a table of rules.

A comment that begins like a claim is either read as one or refused. No other comment is read as a claim.
"""

import re

from arena.errors import InputError, shown

_KEY = r"(?:initial[- _])?credits?|caps?|capacit(?:y|ies)|mean[- _]?payoffs?"
_BEGINS_LIKE_A_CLAIM = re.compile(rf"(?is)(?:--)?(?:{_KEY})(?![\w-])(?:\s*+[:=]|.*?(?:[0-9]|\bany\b))")
# A remark may begin with the words "sensor error", so a claim needs the flag's form, a colon or an equals sign.
_SENSOR_ERROR = re.compile(r"(?i)(?:--sensor-error\s|sensor[- _]errors?\s*+[:=])")
_CLAIM = re.compile(rf"(?is)(?:--)?({_KEY}|sensor[- _]errors?)\s*+[:=,]?(.*)")
_NUMBER = r"[+-]?(?:0|[1-9][0-9]*+)?(?:\.(?!\.)[0-9]*+)?(?:/[0-9]++|e[+-]?[0-9]++)?"
_PART = re.compile(rf"(?i)(?:(.+?)\s*[=: ]\s*)?(any|{_NUMBER}(?:%|\.\.{_NUMBER})?)")
_FLAG = re.compile(r"(?i)--(?:credit|cap|mean[- _]payoff)\b")
_INITIAL = re.compile(r"(?is)initial[- _]memory\b(\s*+[:=,])?[\s,]*+(.*)")


class Comments:
    """Collects what the comments state. A line above the header counts as a comment, with or without its #."""

    def __init__(self) -> None:
        self.stated: dict[str, list[str]] = {}
        self.initial_memory: str | None = None
        self.remarks: list[str] = []

    def read(self, row: int, comment: str) -> None:
        text = comment.lstrip("# \t")
        if initial := _INITIAL.fullmatch(text):
            if not (initial[1] and initial[2]) or self.initial_memory not in (None, initial[2]):
                raise InputError("the initial memory is not clear", 'state it once, as in "# initial memory: off"')
            self.initial_memory = initial[2]
        elif _BEGINS_LIKE_A_CLAIM.match(text) or _SENSOR_ERROR.match(text):
            for claim in re.split(r"\s+(?=--)", text):
                self._claim(claim)
        elif flag := _FLAG.search(text):
            self.remarks.append(f"{flag[0]} in row {row}, since that comment does not begin with it")

    def _claim(self, text: str) -> None:
        claim = _CLAIM.fullmatch(text)
        values = claim[2].strip(" ,()[]") if claim else ""
        parts = [_PART.fullmatch(part.strip()) for part in values.split(";" if ";" in values else ",")]
        if claim is None or not all(part and re.search("(?i)[0-9]|any", part[2]) for part in parts):
            fix = 'write numbers without units, as in "# cap: 2000,10" or "# cap: battery=2000", or reword the comment'
            raise InputError(f"the comment {shown(text)} begins like a claim, but cannot be read as one", fix)
        word = claim[1].lower()
        key = "credit" if "credit" in word else "cap" if word.startswith("cap") else "mean-payoff"
        key = "sensor-error" if word.startswith("sensor") else key
        amounts = [f"{part[1]}={part[2].lower()}" if part[1] else part[2].lower() for part in parts if part]
        earlier = self.stated.get(key, amounts)
        if earlier != amounts and not all("=" in amount for amount in earlier + amounts):
            raise InputError(f"the {key} is stated twice", "keep one of the comments")
        self.stated[key] = amounts if earlier == amounts else earlier + amounts
