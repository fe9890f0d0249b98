"""What a user says of a survey's columns. Each field is a flag of `locate`, and may be empty."""

from dataclasses import dataclass

WIND_CONVENTIONS = ("from", "to", "from-x", "to-x")


@dataclass(frozen=True)
class Layout:
    column: str = ""
    time: str = ""
    sensor: str = ""
    x: str = ""
    y: str = ""
    length_unit: str = ""
    latitude: str = ""
    longitude: str = ""
    origin: tuple[float, float] | None = None
    """The latitude and longitude of x = y = 0."""
    place: tuple[tuple[str, float, float], ...] = ()
    """The name, x and y of fixed sensors, in metres."""
    places: str = ""
    """A file of the same."""
    wind_x: str = ""
    wind_y: str = ""
    wind_speed: str = ""
    wind_direction: str = ""
    wind_unit: str = ""
    wind_convention: str = ""
    no_wind: bool = False
    unit: str = "ppm"
    """What readings in ppm or ppb are turned into."""
