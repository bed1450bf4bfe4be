"""What the stages of a tick hand on to each other. The status is for people; these are for deciding."""


class Readings:
    """A pressure here is stale while the status has it as None."""

    def __init__(self) -> None:
        # Means over a third of a second, for alarms, trims and the interlock.
        self.water_pa = 0
        self.air_pa = 0
        self.out_pa = 0
        # For feed-forward. Quicker than the means while the signals are smooth, and else the same.
        self.quick_water_pa = 0
        self.quick_air_pa = 0
        self.quick_out_pa = 0
        self.ripple_pa = 0  # the most that ripple can move the drop between those means
        self.drop_is_known = False  # the water and outlet sensors both give sound signals
        self.drop_is_live = False  # both have just moved, so neither can be frozen
        self.metered_ml_s = 0  # solution, by the flowmeter
        self.coasting = False  # the meter is slowing fast, and may be turning with no flow
        self.flow_ml_s: int | None = 0  # the same, or the model's figure while that stands in
        self.vouched_ml_s = 0  # as much of it as air may be added to
        self.concentrate_ul_s = 0  # of the moment, strokes and all
        self.concentrate_ppm = 0  # by volume over the last second, which holds a whole stroke
