"""Schemata written out again, for messages."""

from __future__ import annotations

from subg.formalisms.lfg import schemata as s


def spell(part: s.Part | None) -> str:
    match part:
        case None:
            return "NULL"
        case s.Anchor(name) | s.Symbol(name):
            return name
        case s.Path(base, attributes):
            return f"({spell(base)} {' '.join(attributes).replace(s.INTERNAL, '')})"
        case s.Computed(base, attribute):
            return f"({spell(base)} {spell(attribute)})"
        case s.Uncertain(base, route):
            # The sets that an inside-out path may leave are not written.
            steps = route.automaton.labels()
            steps = [each for each in steps if not each.upward or each.attribute != s.MEMBER] or steps
            names = "|".join(dict.fromkeys(step.attribute for step in steps)).replace(s.INTERNAL, "")
            middle = names if len(steps) == 1 and not steps[0].starred else f"{{{names}}}…"
            return (
                f"({middle} {spell(base)})"
                if any(step.upward for step in steps)
                else f"({spell(base)} {middle})"
            )
        case s.Form(name, thematic, others):
            frame = (
                f"<{''.join(map(spell, thematic))}>{''.join(map(spell, others))}"
                if thematic or others
                else ""
            )
            return f"'{spell(name)}{frame}'"
        case s.Check(s.Equal(left, right), holds):
            return f"{spell(left)} {'=c' if holds else '~='} {spell(right)}"
        case s.Check(schema, holds):
            return ("" if holds else "~") + spell(schema)
        case s.Exists(designator):
            return spell(designator)
        case s.And(parts) | s.Or(parts):
            return (
                f"[{' '.join(map(spell, parts))}]"
                if isinstance(part, s.And)
                else f"{{{' | '.join(map(spell, parts))}}}"
            )
        case s.Equal(left, right) | s.Agree(left, right):
            return f"{spell(left)}={spell(right)}"
        case s.Member(left, right) | s.Subsumes(left, right) | s.Precedes(left, right):
            return f"{spell(left)} { {s.Member: '$', s.Subsumes: '<<', s.Precedes: '<h'}[type(part)] } {spell(right)}"
        case s.Concat(pieces, result):
            return f"@(CONCAT {' '.join(map(spell, (*pieces, result)))})"
        case s.OtMark(name):
            return f"{name} $ o::*"
