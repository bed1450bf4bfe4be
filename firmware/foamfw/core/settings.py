"""A checked set of parameter values."""

from foamfw.core.params import DEFAULT, HIGH, LOW, NAME, ORDERED, PARAMS, RATIOS, SUBSURFACE, SUFFIXES, UNIT


def declaration(name: str) -> tuple:
    """The parameter's row in the table. An unknown name raises ValueError, suggesting the nearest."""
    for row in PARAMS:
        if row[NAME] == name:
            return row
    raise ValueError("unknown parameter; did you mean %s?" % nearest(name))


def nearest(name: str) -> str:
    """The parameter that shares the most letter pairs with `name`."""
    pairs = [name[i : i + 2] for i in range(min(len(name), 24) - 1)]
    best, best_score = "", -100
    for row in PARAMS:
        score = -len(row[NAME])
        for pair in pairs:
            if pair in row[NAME]:
                score += 3
        if score > best_score:
            best, best_score = row[NAME], score
    return best


def _attribute(name: str, suffix: str) -> str:
    hasattr(object, name + suffix)  # interns it, so that MicroPython keeps one copy and not two
    return name + suffix


_ATTRIBUTES = {row[NAME]: _attribute(row[NAME], SUFFIXES.get(row[UNIT], "")) for row in PARAMS}


class Settings:
    """Holds each parameter as an attribute that carries its unit: `rated_flow` is `rated_flow_ml_s`."""

    def __init__(self, values: "dict[str, int] | None" = None) -> None:
        for row in PARAMS:
            self.put(row[NAME], row[DEFAULT])
        self.update(values or {})

    def __getattr__(self, attribute: str) -> int:
        """Reached only by a misspelling. It also tells the type checker that the attributes are ints."""
        raise AttributeError(attribute)

    def get(self, name: str) -> int:
        return getattr(self, _ATTRIBUTES[name])

    def put(self, name: str, value: int) -> None:
        """Unchecked, and allocates nothing. For an operator's value that is known to be in range."""
        setattr(self, _ATTRIBUTES[name], value)

    def values(self) -> "dict[str, int]":
        return {row[NAME]: self.get(row[NAME]) for row in PARAMS}

    def update(self, changes: "dict[str, int]") -> None:
        """Make all of the changes, or raise ValueError and make none."""
        for name, value in changes.items():
            row = declaration(name)
            if type(value) is not int:
                raise ValueError("%s must be an int" % name)
            if not row[LOW] <= value <= row[HIGH]:
                raise ValueError("%s must be %d to %d (%s)" % (name, row[LOW], row[HIGH], row[UNIT]))

        def after(name: str) -> int:
            return changes[name] if name in changes else self.get(name)

        for lower, upper in ORDERED:
            if (lower in changes or upper in changes) and after(lower) >= after(upper):
                raise ValueError("%s must be less than %s" % (lower, upper))
        if 0 < changes.get("p_out_range", 0) < 100_000:
            raise ValueError("p_out_range must be 0 or at least 100 kPa")
        if "kind" in changes or any(name in changes for name in RATIOS):
            ratios = [after(name) for name in RATIOS if after(name)]
            if after("kind") == SUBSURFACE and not ratios:
                raise ValueError("a generator needs rated_ratio or k_cr")
            if ratios and min(ratios) < 100_000:
                raise ValueError("rated_ratio, k_cr and measured_ratio must each be 0 or at least 10 %")
        for name, value in changes.items():
            self.put(name, value)

    def least_drop_pa(self) -> int:
        """Under this, the drop between two sensors may be nothing but their errors and noise."""
        return 8000 + 2 * self.pressure_error_pa

    def modbus_baud(self) -> int:
        return int(declaration("modbus_speed")[UNIT].split("|")[self.modbus_speed])
