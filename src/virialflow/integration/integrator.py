"""FORWARD"""
# TEMPORARY
# mypy: ignore-errors
# ruff: noqa

from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid as Grid
from virialflow.integration.engine import Values as Values
from virialflow.integration.schedule import Request as Request
from virialflow.pairs import resolve_pair
from virialflow.sets import SetOrPair as AnyParameters


class Integrator:
    def __init__(self, system, requests, grid, by_term=False):
        self.system, self.requests, self.grid, self.by_term = system, requests, grid, by_term

    def evaluate(self, parameters, gradient=()):
        return engine_for(resolve_pair(self.system, parameters), self.requests, self.by_term).evaluate(
            self.grid, gradient
        )

    def totals(self, parameters, gradient=()):
        return engine_for(resolve_pair(self.system, parameters), self.requests, self.by_term).totals(
            self.grid, gradient
        )
