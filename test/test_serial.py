"""Lines as sketches print them, and a serial port that is a real pseudo-terminal."""

import contextlib
import math
import threading

import pytest
from hypothesis import given, strategies

from olfactory_pursuit.sensing.sources import Background, Unavailable, make_source
from olfactory_pursuit.sensing.sources.serial_lines import MAX_LINE_BYTES, LineParser, LineSplitter
from olfactory_pursuit.settings.sensor import SerialSettings

from .sensors import plugged_in, sensor_with
from .support import wait_until

NEVER = threading.Event()
BANNER = b"\x00\xfe\xffets Jan  8 2013,rst cause:2\r\nMQ-3 demo v1.2\r\nBaud: 9600\r\n\r\n"


def parse(lines, **settings):
    parser = LineParser(SerialSettings(**settings))
    return [reading for line in lines for reading in parser.add(0, line.encode())]


def values(readings):
    return [reading.value for reading in readings]


@pytest.fixture
def board(tmp_path):
    with plugged_in(tmp_path / "arduino") as board:
        yield board


def port_of(board, **settings):
    settings = {f"serial.{key}": value for key, value in settings.items()}
    sensor = sensor_with({"source": "serial", "serial.port": board.link} | settings)
    return contextlib.closing(make_source(sensor, lambda: 0.0))


def read(port, count):
    found = []
    wait_until(lambda: len(found) >= count, 20, lambda: found.extend(port.read(NEVER)))
    return values(found)


@pytest.mark.parametrize(
    ("form", "settings", "unit"),
    [
        ("@", {}, ""),
        ("  @.00\t", {}, ""),
        ("CO2: @ ppm", {}, "ppm"),
        ("sensor = @", {}, ""),
        ("Rs: @ kΩ", {}, "kΩ"),
        ("Resistance: @", {}, "resistance"),
        ('{"temp": 21.5, "gasResistance": @}', {"label": "gasResistance"}, "gasresistance"),
        ("Rs/R0 = @", {}, "rs/r0"),
        ("TVOC @ ppb\teCO2 400 ppm", {"label": "tvoc"}, "ppb"),
        ("T=21.5C, CO2=@ppm, RH=40%", {"label": "CO2:"}, "ppm"),
        ("eCO2:9 CO2:@", {"label": "CO2"}, "co2"),
        ("Gas (ohm): @", {"label": "gas"}, "ohm"),
        ('{"t": 21.5, "gas": @}', {"label": "gas"}, ""),
        ("[ok] all well! CO2: @ ppm", {"label": "CO2"}, "ppm"),
        ("1000,@,21.5", {"position": 2}, ""),
        ("1000 21.5 @", {"position": 3}, ""),
        ("@;7;", {"position": 1}, ""),
    ],
)
def test_lines_as_sketches_print_them(form, settings, unit):
    found = parse([form.replace("@", number) for number in ("412", "-3", "0")], **settings)
    assert found == [(0, 412, unit), (0, -3, unit), (0, 0, unit)]


@pytest.mark.parametrize(
    ("line", "settings", "cure"),
    [
        (b"1,2", {}, "sensor.serial.position"),
        (b"1,2", {"position": 3}, "sensor.serial.position"),
        (b"eCO2: 400", {"label": "CO2"}, "sensor.serial.label"),
        (b"4\xf81\x002", {}, "sensor.serial.baud"),
        (b"Warming up: 20 s", {}, "print a number"),
        (b"nan", {}, "no number"),
        (b"CO2: ovf", {"label": "CO2"}, "no number"),
    ],
)
def test_a_line_without_a_reading_says_why(line, settings, cure):
    parser = LineParser(SerialSettings(**settings))
    assert [parser.add(0, line) for _ in range(5)] == [[]] * 5
    assert cure in parser.hint


@given(
    strategies.lists(strategies.floats(allow_nan=False, allow_infinity=False), min_size=3),
    strategies.sampled_from([",", ", ", ";", "\t", " ", " | "]),
    strategies.sampled_from([("", "", {"position": 2}), ("t:", "gas: ", {"label": "gas"})]),
)
def test_any_number_comes_through(numbers, separator, choice):
    other, label, settings = choice
    lines = [f"{other}7{separator}{label}{number}" for number in numbers]
    assert values(parse(lines, **settings)) == numbers


@given(
    strategies.binary() | strategies.text("0123456789.,:=+-eE \tgasnif()%Ω").map(str.encode),
    strategies.sampled_from([{}, {"position": 2}, {"label": "gas"}, {"label": "a(["}]),
)
def test_any_line_gives_finite_readings_or_a_hint(line, settings):
    parser = LineParser(SerialSettings(**settings))
    found = [reading for _ in range(3) for reading in parser.add(0, line)]
    assert all(map(math.isfinite, values(found)))
    assert bool(found) != bool(parser.hint)


@given(strategies.lists(strategies.sampled_from([b"4", b"12", b"\r", b"\n", b"\r\n", b"x" * 600])))
def test_lines_do_not_depend_on_how_the_bytes_arrive(chunks):
    splitter = LineSplitter()
    lines = [line for chunk in [*chunks, b"\n"] for line in splitter.add(chunk)]
    assert lines == [line for line in b"".join(chunks).splitlines() if 0 < len(line) <= 1000]


@pytest.mark.parametrize(
    ("form", "settings"),
    [
        (b"%d\r\n", {}),
        (b"CO2: %d ppm\n", {}),
        (b"T: 21.5, CO2: %d ppm\r\n", {"label": "CO2"}),
        (b"1000,%d,21.5\r\n", {"position": 2}),
    ],
)
def test_banners_noise_and_half_lines_are_left_out(board, form, settings):
    with port_of(board, **settings) as port:
        assert port.read(NEVER) == []
        board.print(BANNER + b"".join(form % number for number in (410, 411, 412)))
        board.print(b"4\xff\x8013\r\n12 ppm\r\n" + b"9" * 2 * MAX_LINE_BYTES + b"\r\n" + BANNER)
        last = (form % 414).partition(b"14")
        board.print(form % 413 + last[0])
        assert read(port, 4) == [410, 411, 412, 413]
        assert port.read(NEVER) == []
        board.print(last[1] + last[2])
        assert read(port, 1) == [414]


@pytest.mark.parametrize(
    ("line", "settings"),
    [
        (b"CO2[900] tVOC[412] millis[1234]", {"label": "tVOC"}),
        (b"CO2[900] tVOC[412] millis[1234]", {"position": 2}),
        (b"|  0.70  |  412.00  |  9.00  |", {"position": 2}),
        (b"Raw H2 12000\tRaw Ethanol 412", {"label": "Raw Ethanol"}),
        (b"The level of NH3 is 412 ppm", {"label": "NH3"}),
        (b"(412, 19.0)", {"position": 1}),
        (b"{'gas': 412, 't': 19.0}", {"label": "gas"}),
        (b"Value: 412 | Smoke!", {}),
    ],
)
def test_what_libraries_print_comes_through_a_port(board, line, settings):
    calm = line.replace(b"412", b"300").removesuffix(b" | Smoke!")
    with port_of(board, **settings) as port:
        assert port.read(NEVER) == []
        board.print(b"\r\n".join([calm, calm, calm, line, calm, b""]))
        assert read(port, 5) == [300, 300, 300, 412, 300]


def test_a_line_that_was_under_way_when_the_port_opened_is_left_out(board):
    opened = threading.Event()

    def print_digits():
        while not opened.wait(0.002):
            board.print(b"0")

    printer = threading.Thread(target=print_digits)
    with port_of(board) as port:
        printer.start()
        try:
            wait_until(lambda: port.close() or port.read(NEVER) or "println" in port.awaited)
        finally:
            opened.set()
            printer.join()
        board.print(b"12\n413\n414\n415\n")
        assert read(port, 3) == [413, 414, 415]


def test_an_instrument_is_polled_and_asked_again_when_it_misses_a_request(board):
    requests, found, answers = [], [], [b"00010\r", b"", b"00020\r", b"01230\r"]

    def serve():
        found.extend(port.read(NEVER))
        if request := board.received():
            requests.append(request)
            board.print(answers.pop(0) if answers else b"")

    with port_of(board, poll="R") as port:
        wait_until(lambda: len(found) == 3, 20, serve)
    assert values(found) == [10, 20, 1230]
    assert requests[:4] == [b"R"] * 4


def test_a_second_reader_is_told_of_the_first(board):
    with port_of(board) as first, port_of(board) as second:
        first.read(NEVER)
        with pytest.raises(Unavailable, match="close the other program"):
            second.read(NEVER)


def test_unplugging_is_survived(board):
    def print_until_read(number):
        wait_until(lambda: board.print(b"%d\r\n" % number) or number in values(reader.take()), 20)
        assert reader.problem == ""

    board.unplug()
    with port_of(board) as port, contextlib.closing(Background(port, lambda: None)) as reader:
        for number in (412, 500):
            wait_until(lambda: "plug it in" in reader.awaited, 20)
            board.plug_in()
            print_until_read(number)
            board.unplug()
