"""What the user must be told of a column that was read one way, and may mean another."""

from collections.abc import Iterator

from foamctl.replay.reading.names import PRESSURES
from foamctl.replay.reading.scaling import could_be_signal, signal_of
from foamctl.replay.reading.sheet import Sheet
from foamctl.replay.reading.sources import Source
from foamctl.replay.reading.units import parse_header
from foamsim.profile import Profile
from foamsim.trace import Column

_AIR_UNITS = ("Nm3/", "Nl/", "cfm")


def cautions(
    sheet: Sheet, sources: dict[str, Source], values: dict[str, Column], profile: Profile
) -> Iterator[str]:
    """`values` are in the file's own units."""
    if sheet.says_absolute and not any(each.is_absolute for each in sources.values()):
        yield (
            "The file's heading speaks of absolute pressure, but its columns were taken as gauge. "
            "If they are absolute, say so, as in --column p_out_abs=NUMBER."
        )
    for key in filter(sources.__contains__, PRESSURES):
        source, signal = sources[key], signal_of(profile)
        shown = parse_header(source.header).units
        is_only_range = shown and all(each.is_range for each in shown) and not source.is_electric
        if is_only_range and could_be_signal(values[key], profile):
            yield (
                f"{source.called} gives only its sensor's range, and was taken as {source.unit}. If it holds "
                f"the {signal} signal, add --column {key}_{signal.split()[-1]}={source.index + 1}."
            )
    if "flow" in sources and sources["flow"].unit.startswith(_AIR_UNITS):
        yield (
            f"{sources['flow'].called} is in a unit for air, but was taken as the solution's flow. "
            "If another column holds that, add --column flow=NUMBER."
        )
