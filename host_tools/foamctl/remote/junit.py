"""Bench results as JUnit XML: a suite for each scenario, and a case for each check."""

from collections.abc import Mapping
from dataclasses import asdict
from io import BytesIO
from pathlib import Path

from junitparser import Error, Failure, JUnitXml, TestCase, TestSuite

from foamctl.remote.in_the_loop import BenchRun
from foamctl.remote.link import Identity
from foamsim.files.text import replacing


def _legal(text: str) -> str:
    """XML has no way to write most control characters."""
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)


class JUnitReport:
    def __init__(self, identity: Identity) -> None:
        self._board = {name: value for name, value in asdict(identity).items() if name != "boot"}
        self._xml = JUnitXml("foamctl bench")

    def _add(self, name: str, cases: list[TestCase], properties: Mapping[str, object]) -> None:
        suite = TestSuite(_legal(name))
        for key, value in {**self._board, **properties}.items():
            suite.add_property(key, _legal(str(value)))
        suite.add_testcases(cases)
        self._xml.append(suite)

    def add(self, result: BenchRun) -> None:
        scenario, cases = result.run.scenario, []
        for check in result.checks:
            cases.append(case := TestCase(_legal(check.name), _legal(scenario.name)))
            case.system_out = _legal(check.detail)
            if not check.passed:
                case.result = [Failure(_legal(check.detail))]
            if "agrees with CPython" in check.name:
                case.system_out = _legal("\n".join([check.detail, *result.differences]))
        self._add(scenario.name, cases, {"ticks": result.ticks, **result.tick_times})

    def add_unfinished(self, name: str, cause: str) -> None:
        case = TestCase("runs to its end", _legal(name))
        case.result = [Error(_legal(cause))]
        self._add(name, [case], {})

    def write(self, path: Path) -> None:
        self._xml.update_statistics()
        self._xml.write(encoded := BytesIO(), pretty=True)
        with replacing(path) as file:
            file.write(encoded.getvalue().decode())
