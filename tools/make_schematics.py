"""Draw the wiring. With no arguments, rewrite boards/images and the pages' pin tables."""

import argparse
from pathlib import Path

from schematics.board_sheet import board_sheet
from schematics.heartbeat import heartbeat, supplies
from schematics.inputs import contact_input, loop_input, pulse_input, voltage_input
from schematics.options import air_meter, rs485, throttle
from schematics.outputs import output_drivers
from schematics.pin_tables import refreshed

from foamsim.files.errors import InputError
from foamsim.image.pin_map import load_pin_map

BOARDS = Path(__file__).parents[1] / "boards"
_CIRCUITS = (loop_input, voltage_input, contact_input, pulse_input, output_drivers, heartbeat, supplies)
_CIRCUITS += (throttle, air_meter, rs485)


def generated() -> dict[Path, str]:
    """What each file should hold."""
    sheets = {draw.__name__.replace("_", "-"): draw() for draw in _CIRCUITS}
    sheets |= {path.stem: board_sheet(load_pin_map(str(path))) for path in BOARDS.glob("*.toml")}
    pages = {path: refreshed(path.read_text(encoding="utf-8")) for path in BOARDS.glob("*.md")}
    return {BOARDS / f"images/{name}.svg": svg for name, svg in sheets.items()} | pages


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("board", nargs="?", help="draw only this pin map: a TOML file or a built-in name")
    parser.add_argument("svg", nargs="?", type=Path, help="where to put it (default: its name, with .svg)")
    given = parser.parse_args(arguments)
    try:
        if given.board is None:
            files = generated()
        else:
            board = load_pin_map(given.board)
            files = {given.svg or Path(f"{board.name}.svg"): board_sheet(board)}
        for path, text in files.items():
            path.write_text(text, encoding="utf-8", newline="\n")
    except (InputError, OSError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
