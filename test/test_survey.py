"""Logs with places, wind and several sensors."""

import argparse
import json
import math

import numpy as np
import pytest
from hypothesis import given, strategies

from olfactory_pursuit import InputError
from olfactory_pursuit.cli.survey_flags import add_survey_arguments, survey_layout
from olfactory_pursuit.sensing.logs.survey import Projection, read_survey
from olfactory_pursuit.settings.sensor import LogSettings, SensorSettings

# Seconds, x, y, reading, and the wind along x and y.
CLEAN = [(0, 1, 2, 5, 3, 0), (1, 1.5, 2, 6, 0, -4)]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("surveys")
    parser = argparse.ArgumentParser()
    add_survey_arguments(parser)

    def read(content, flags="", places=None, progress=None):
        (folder / "log.csv").write_text(content, encoding="utf-8")
        words = flags.split()
        if places:
            (folder / "places.csv").write_text(places, encoding="utf-8")
            words += ["--places", str(folder / "places.csv")]
        sensor = SensorSettings(log=LogSettings(str(folder / "log.csv")))
        return read_survey(sensor, survey_layout(parser.parse_args(words)), progress)

    return read


def entries(survey):
    arrays = survey.seconds, survey.x, survey.y, survey.value, survey.wind_u, survey.wind_v
    return np.transpose(arrays)


def by_name(survey):
    names = [survey.sensors[index].name for index in survey.sensor]
    return sorted(zip(names, *entries(survey).T[:4].tolist(), strict=True))


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("time,x,y,gas,wind_x,wind_y\n0,1,2,5,3,0\n1,1.5,2,6,0,-4\n", ""),
        ("t (ms);X [cm];Y [cm];CH4 (ppb);u;v\n0;100;200;5000;3;0\n1000;150,0;200;6000;0;-4\n", ""),
        (
            "time,pos_x_mm,pos_y_mm,z,ppm,temp,wind_u,wind_v\n0,1e3,2e3,0,5,9,3,0\n1,1500,2e3,0,6,9,0,-4",
            "",
        ),
        ("time,east,north,value,windSpeed,windDir\n0,1,2,5,3,270\n1,1.5,2,6,4,0\n", ""),
        ("time,x,y,gas,Wspd (km/h),Wdir\n0,1,2,5,10.8,W\n1,1.5,2,6,14.4,N\n", ""),
        ("time,x,y,gas,ws,wind_to (deg)\n0,1,2,5,3,90\n1,1.5,2,6,4,180\n", ""),
        ("time,x,y,gas,ws,wd\n0,1,2,5,3,0\n1,1.5,2,6,4,-90\n", "--wind-convention to-x"),
        (f"time,x,y,gas,ws,wd (rad)\n0,1,2,5,3,{-math.pi / 2}\n1,1.5,2,6,4,0\n", ""),
        ("time,x,y,sensor,wx,wy\n0,1,2,5,300,0\n1,1.5,2,6,0,-400\n", "--wind-unit cm/s"),
        (
            "a,b,c,d,e,f\n0,100,200,5,300,0\n1,150,200,6,0,-400\n",
            "--time a --x b --y c --column d "
            "--wind-x e --wind-y f --length-unit cm --wind-unit cm/s",
        ),
        ("0,1,2,5,3,0\n1,1.5,2,6,0,-4\n", "--x 2 --y 3 --column 4 --wind-x 5 --wind-y 6"),
        ("t: 0 x: 1 m y: 2 m gas: 5 u: 3 v: 0\nt: 1 x: 1.5 m y: 2 m gas: 6 u: 0 v: -4 ALARM\n", ""),
        (
            "12:00:00 -> x=1, y=2\n12:00:00 -> gas=5\n12:00:00 -> u=3, v=0\n"
            "12:00:01 -> x=1.5, y=2\n12:00:01 -> gas=6\n12:00:01 -> u=0, v=-4\n",
            "",
        ),
        (
            '{"t": 0, "pose": {"x": 1, "y": 2}, "gas": 5, "wind": {"x": 3, "y": 0}}\n'
            '{"t": 1, "pose": {"x": 1.5, "y": 2}, "gas": 6, "wind": {"x": 0, "y": -4}}\n',
            "",
        ),
    ],
)
def test_each_form_gives_the_clean_survey(read, content, flags):
    assert entries(read(content, flags)) == pytest.approx(np.array(CLEAN), abs=1e-9)


PLACES = {"A": (0, 1), "B": (2.5, 3), "C": (-4, 5)}
PLACES_FILE = "sensor;x (cm);y (cm)\nA;0;100\nB;250;300\nC;-400;500\n"


def long_form(rows, header="time (s),sensor,x,y,gas", row="{t},{n},{x},{y},{v}"):
    cells = ({"t": t, "n": n, "x": x, "y": y, "v": v} for n, t, x, y, v in rows)
    return "\n".join([header, *(row.format(**each) for each in cells)])


def wide_form(rows):
    values = {(time, name): value for name, time, _, _, value in rows}
    lines = (
        [time, *(values.get((time, name), "") for name in PLACES), 21.5]
        for time in sorted({row[1] for row in rows})
    )
    return "time (s),A (ppm),B (ppm),C (ppm),T\n" + "\n".join(",".join(map(str, n)) for n in lines)


def json_form(rows):
    keys = ("node", "time_s", "x", "y", "ppm")
    return "\n".join(json.dumps(dict(zip(keys, row, strict=True))) for row in rows)


@given(
    strategies.dictionaries(
        strategies.tuples(strategies.sampled_from("ABC"), strategies.integers(0, 9)),
        strategies.integers(0, 10**5),
    ),
    strategies.sampled_from(
        ["by time", "by sensor", "names alone", "wide", "json", "newest first"]
    ),
)
def test_any_readings_of_fixed_sensors_read_back(read, readings, form):
    readings |= {(name, 0): 1 for name in PLACES}
    rows = sorted((n, 60 * t, *PLACES[n], value / 100) for (n, t), value in readings.items())
    by_time = sorted(rows, key=lambda row: row[1])
    content, places = {
        "by time": (long_form(by_time), None),
        "by sensor": (long_form(rows), None),
        "newest first": (long_form(by_time[::-1]), None),
        "names alone": (long_form(rows, "id,time (s),gas", "{n},{t},{v}"), PLACES_FILE),
        "wide": (wide_form(rows), PLACES_FILE),
        "json": (json_form(by_time), None),
    }[form]
    survey = read(content, places=places)
    assert by_name(survey) == rows
    assert (np.diff(survey.seconds) >= 0).all()
    assert np.isnan(survey.wind_u).all()


def test_nameless_sensors_are_told_apart_by_their_places(read):
    rows = [(name, time, *PLACES[name], time) for time in range(4) for name in PLACES]
    survey = read(long_form(rows, "time,x,y,gas", "{t},{x},{y},{v}"))
    assert len(survey.sensors) == 3
    assert survey.seconds.tolist() == [row[1] for row in rows]


def test_a_name_that_is_once_spelt_otherwise_is_the_same_sensor(read):
    rows = [(name, time, 0, 0, 1) for time, name in enumerate(["NE", "NE", "ne.", "NE", "a", "A"])]
    assert [sensor.name for sensor in read(long_form(rows)).sensors] == ["NE", "a", "A"]


def test_one_fixed_sensor_needs_only_its_place(read):
    survey = read("time,gas\n0,5\n1,6\n", "--place=mast=-3,4")
    assert entries(survey)[:, :4].tolist() == [[0, -3, 4, 5], [1, -3, 4, 6]]


def test_gaps_lose_only_what_they_must(read):
    places = ["0,0", ",", "2,0", "3,0", "4,0", *[","] * 20, "9,9", "9,9", ","]
    rows = [f"{time},{place},7,1,0" for time, place in enumerate(places)]
    rows[2], rows[3], rows[4] = "2,2,0,,1,0", "3,3,0,7,,0", "4,4,0,7,-9999,0"
    survey = read("\n".join(["time,x,y,gas,u,v", *rows]))
    assert (survey.seconds.tolist(), survey.x.tolist()) == (
        [0, 1, 3, 4, 25, 26],
        [0, 1, 3, 4, 9, 9],
    )
    assert np.isnan(survey.wind_v).tolist() == [False, False, True, True, False, False]
    assert survey.missing == 22


def test_latitude_and_longitude(read):
    rows = "time,lat,lon,ppm\n0,0,0,1\n1,45.000 N,7.000 W,2\n2,45.001,-6.999,3\n"
    survey = read(rows, "--origin 45,-7")
    # A degree at 45° is 78,847 m along the parallel and 111,132 m along the meridian.
    assert entries(survey)[:, 1:3] == pytest.approx(np.array([[0, 0], [78.847, 111.132]]), abs=1e-3)
    centred = read(rows)
    assert (centred.x.sum(), centred.y.sum()) == pytest.approx((0, 0), abs=1e-6)
    back = centred.projection.to_degrees(centred.x[1], centred.y[1])
    assert back == pytest.approx((45.001, -6.999), abs=1e-9)


def test_a_site_on_the_date_line_keeps_together():
    latitudes, longitudes = np.zeros(2), np.array([179.9999, -179.9999])
    x, _ = Projection.round_the_mean(latitudes, longitudes).to_metres(latitudes, longitudes)
    assert x == pytest.approx([-11.132, 11.132], abs=1e-3)


def test_assumptions_are_noted_and_progress_is_told(read):
    shares, rows = [], "".join(f"{row / 10},0,0,1,2,3\n" for row in range(11000))
    survey = read("time,x,y,CH4 (ppb),ws,wd\n" + rows, progress=shares.append)
    assert all(flag in " ".join(survey.notes) for flag in ("--unit ppb", "--wind-convention"))
    assert shares == sorted(shares) and len(set(shares)) > 3 and shares[-1] == 1


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        ("time,gas\n0,1\n", "", "--x and --y.*--places"),
        ("time,x,y,CO,CH4\n0,1,2,3,4\n", "", "'CO' or 'CH4'; choose with --column"),
        ("time,x,y\n0,1,2\n", "", "--column"),
        ("time,gps_x,gps_y,odom_x,odom_y,gas\n0,1,2,3,4,5\n", "", "choose with --x"),
        ("time,a,b,gas\n0,1,2,3\n", "--x a", "--x needs --y"),
        ("time,x (px),y (px),gas\n0,1,2,3\n", "", "--length-unit"),
        ("time,x,y,gas,ws (Bft),wd\n0,1,2,3,4,5\n", "", "--wind-unit"),
        ("time,x,y,gas,ws,wd\n" + "".join(f"{t},0,0,1,1,1.5\n" for t in range(10)), "", "radians"),
        ("time,lat,lon,gas\n0,4530.1,700.2,3\n", "", "line 2.*decimal degrees"),
        ("time,lat,lon,gas\n0,45,7,3\n", "--origin 7,45", "latitude first"),
        ("time,x,y,gas\n0,,,3\n", "", "a reading in 'gas' and a place"),
        ("time,A,B\n0,1,2\n", "--place A=0,0 --place C=1,1", "no column 'C'"),
        ("time,A\n0,1\n", "--place A=0", "two numbers"),
        ("time,A\n0,1\n", "--places nowhere.csv", "--places 'nowhere.csv'"),
        ("x,y,gas\n0,1,2\n", "", "sensor.log.rate"),
    ],
)
def test_what_is_ambiguous_names_its_flag(read, content, flags, words):
    with pytest.raises(InputError, match=words):
        read(content, flags)


def test_too_many_sensors_are_refused(read, monkeypatch):
    monkeypatch.setattr("olfactory_pursuit.sensing.logs.survey.reader.MAX_SENSORS", 2)
    with pytest.raises(InputError, match="over 2 sensors"):
        read(long_form([(name, time, 0, 0, 1) for time in (0, 1) for name in "ABC"]))
