"""The PuLP problem that linear expressions are added to."""

from collections.abc import Iterable

import pulp

from solver_core.errors import TooLarge
from solver_core.phrases import say
from solver_core.rules.linear import ZERO, Linear, add_terms
from solver_core.terms import HARD, Weight


class Program:
    """A minimisation under construction. Every variable lies between 0 and its own limit."""

    def __init__(self, most_terms: float) -> None:
        self.lp = pulp.LpProblem("roster", pulp.LpMinimize)
        self.variables: list[pulp.LpVariable] = []
        self._limits: list[int] = []
        self._cost = Linear({})
        self._room = most_terms
        self._rows = 0
        # LP and MPS files have no portable way to state a constant cost or an empty row.
        self._one = self.variable("one")
        self.require(self._one - 1, exactly=True)

    def variable(self, name: str, limit: int = 1, whole: bool = False) -> Linear:
        key = len(self.variables)
        kind = pulp.LpInteger if whole else pulp.LpContinuous
        self.variables.append(self.lp.add_variable(name.replace("#", str(key)), 0, limit, kind))
        self._limits.append(limit)
        return Linear({key: 1})

    def span(self, amount: Linear) -> tuple[int, int]:
        """The least and the most that the variables' limits allow."""
        least = most = amount.constant
        for key, each in amount.terms.items():
            if each > 0:
                most += each * self._limits[key]
            else:
                least += each * self._limits[key]
        return least, most

    def require(self, amount: Linear, exactly: bool = False) -> None:
        """That the amount is at most, or exactly, zero."""
        if not amount.terms:
            if amount.constant > 0 or (exactly and amount.constant):
                self.require(self._one)
            return
        self._room -= len(amount.terms)
        if self._room < 0:
            raise TooLarge(say("the MIP has too many terms"))
        self._rows += 1
        sense = pulp.LpConstraintEQ if exactly else pulp.LpConstraintLE
        row = pulp.LpConstraint(self._pairs(amount), sense, rhs=-amount.constant)
        self.lp.addConstraint(row, f"r{self._rows}")

    def pay(self, amount: Linear, weight: int) -> None:
        if weight:
            add_terms(self._cost.terms, amount.terms, weight)
            self._cost.constant += amount.constant * weight

    def excess(self, *amounts: Linear, per_unit: int = 1) -> Linear:
        """At least zero and each amount, in started units. Only a cost keeps it from being more."""
        spans = [(each, *self.span(each)) for each in amounts]
        spans = [(each, least, most) for each, least, most in spans if most > 0]
        if not spans:
            return ZERO
        if len(spans) == 1 and spans[0][1] >= 0 and per_unit == 1:
            return spans[0][0]
        limit = -(-max(most for _, _, most in spans) // per_unit)
        slack = self.variable("s#", limit, whole=True)
        for each, _, _ in spans:
            self.require(each - (slack if per_unit == 1 else slack * per_unit))
        return slack

    def charge(self, amounts: Iterable[Linear], weight: Weight, per_unit: int = 1) -> None:
        """Pay for each started unit by which the largest amount is above zero, or forbid that."""
        if weight == HARD:
            for each in amounts:
                if self.span(each)[1] > 0:
                    self.require(each)
        elif weight:
            self.pay(self.excess(*amounts, per_unit=per_unit), weight)

    def finish(self) -> pulp.LpProblem:
        cost = self._cost
        terms = dict.fromkeys(self._one.terms, cost.constant) | cost.terms
        self.lp.setObjective(pulp.LpAffineExpression(self._pairs(Linear(terms))))
        return self.lp

    def _pairs(self, amount: Linear) -> list[tuple[pulp.LpVariable, int]]:
        return [(self.variables[key], each) for key, each in amount.terms.items()]
