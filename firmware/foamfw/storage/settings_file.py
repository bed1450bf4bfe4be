"""Saved settings: those that differ from the profile that was deployed, and the calibration."""

from foamfw.core.params import ACCESS, CALIBRATION
from foamfw.core.settings import Settings, declaration
from foamfw.storage.files import read_checked, replace, size, write_checked

FORMAT = 1
NAME = "/settings.json"


class SettingsFile:
    """The file is saved under the unit's whole `name` if it has one. Two units may share the short `unit`."""

    def __init__(self, folder: str, unit: str, profile: "dict[str, int]", name: str = "") -> None:
        self._path = folder + NAME
        self._unit = unit
        self._name = name or unit
        self._profile = profile
        self.corrupt = False

    def load(self) -> Settings:
        """From a corrupt file this gives the profile's values, which are good only for showing readings."""
        settings = Settings(self._profile)
        try:
            stored = read_checked(self._path, FORMAT)
            if stored is not None:
                values = stored["values"]
                if stored["unit"] not in (self._name, self._unit):  # then only the calibration still applies
                    values = {k: v for k, v in values.items() if declaration(k)[ACCESS] == CALIBRATION}
                settings.update(values)
        except (ValueError, KeyError, AttributeError, TypeError):
            self.corrupt = True
        return settings

    def save(self, settings: Settings) -> None:
        deployed = Settings(self._profile)
        values = {name: value for name, value in settings.values().items() if value != deployed.get(name)}
        if self.corrupt and size(self._path):
            # Kept for whoever wants to rescue it. A copy, as no file at all would read as "never saved".
            with open(self._path, "rb") as damaged, open(self._path + ".new", "wb") as copy:
                copy.write(damaged.read(8192))
            replace(self._path + ".new", self._path + ".bad")
        write_checked(self._path, {"format": FORMAT, "unit": self._name, "values": values})
        self.corrupt = False
