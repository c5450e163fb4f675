"""A surface as lines of `owner > member: trait, trait`, and what a later one has lost of it.

Subjects and traits may be added, but not lost. A trait that starts with "!" is a burden on callers,
so for it the reverse holds: it may be dropped, but not added.
"""

import json
from collections import defaultdict

REQUIRED = "!required"
LIMITED = "!limited"  # To the values listed.


def one_of(values):
    # Escaped, so that no value can be mistaken for a separator.
    texts = (json.dumps(value, ensure_ascii=False) for value in values)
    return ["=" + text.replace(", ", r",\u0020") for text in texts]


def gather(facts):
    """From pairs of a subject and its traits. Traits that are false are left out."""
    surface = defaultdict(set)
    for subject, traits in facts:
        surface[subject].update(filter(None, traits))
    return dict(surface)


def as_text(surface):
    lines = (f"{s}: {', '.join(sorted(t))}" if t else s for s, t in sorted(surface.items()))
    return "".join(f"{line}\n" for line in lines)


def from_text(text):
    lines = (line.partition(": ") for line in text.splitlines())
    return gather((subject, traits.split(", ")) for subject, _, traits in lines)


def breaks(released, present):
    found = []
    for subject, traits in released.items():
        if subject in present:
            lost = sorted(t for t in traits - present[subject] if not t.startswith("!"))
            added = sorted(t[1:] for t in present[subject] - traits if t.startswith("!"))
            found += [f"{subject} has lost {trait}" for trait in lost]
            found += [f"{subject} has become {trait}" for trait in added]
        elif _owner(subject) in present or _owner(subject) not in released:
            found.append(f"{subject} is gone")
    for subject in present.keys() - released.keys():
        if REQUIRED in present[subject] and _owner(subject) in released:
            found.append(f"{subject} is new and required")
    return sorted(found)


def _owner(subject):
    return subject.rpartition(" > ")[0]
