"""The ways in which sketches print a reading, and terminals save it."""

from datetime import datetime, timedelta

START = datetime(2024, 1, 31, 23, 59, 57)

# What a sketch prints for the value @, and the label or position that picks it out.
SKETCHES = [
    ("@", ""),
    ("@", 1),
    ("gas: @", ""),
    ("gas: @", "gas"),
    ("gas:@,temp:21.5", "gas"),
    (">gas:@", "gas"),
    ("gas = @ ppm", "gas"),
    ("gas @", "gas"),
    ("gas\t@", "gas"),
    ("gas,@", "gas"),
    ("gas -> @", "gas"),
    ("gas - @", "gas"),
    ("gas(@)", "gas"),
    ("gas：@", "gas"),
    ("Gas (ppm): @", "gas"),
    ("Gas [ppm] = @", "gas"),
    ("MQ2 sensor AO value: @", "value"),
    ("MQ-135 raw: @", "MQ-135 raw"),
    ("Sensor 1: 7, Sensor 2: @", "Sensor 2"),
    ("Sensor 2 value: @", "Sensor 2 value"),
    ("PM2.5: 7 ug/m3 PM10: @ ug/m3", "PM10"),
    ("CO2[900] tVOC[@] millis[1234]", "tVOC"),
    ("CO2[900] tVOC[@] millis[1234]", 2),
    ("|  1.20  |  @  |  402.00  |", 2),
    ("|7| v = ADC*5.00/1023.00 | 1.2 | RS = ((5.00*RL)/Voltage) - RL| @ | Ratio = RS/R0| 3 |", 5),
    ("TVOC 0 ppb\teCO2 400 ppm\nRaw H2 13000 \tRaw Ethanol @", "Raw Ethanol"),
    ("SRAW_VOC:@\tSRAW_NOx:15000", "SRAW_VOC"),
    ("Temperature = 21.5 *C\nGas = @ KOhms\nApprox. Altitude = 12 m\n", "Gas"),
    ("The level of C2H5OH is @ ppm", "C2H5OH"),
    ("The level of CO is 3 ppm\nThe level of C2H5OH is @ ppm", "C2H5OH"),
    ("CH4 ppm: @", "CH4"),
    ("@ ppm CO2", "CO2"),
    ("LPG:7ppm    CO:@ppm    SMOKE:0ppm", "CO"),
    ("(@, 21.5)", 1),
    ("[21.5, @]", 2),
    ("21.5 @ 7", 2),
    ("21.5;@;", 2),
    ("$GAS,@,OK", 2),
    ("DATA=7,@,9", 2),
    ("{'gas': @, 'temp': 21.5, 'ok': True}", "gas"),
    ('{"id": "a1", "sgp30": {"eco2": 400, "tvoc": @}}', "tvoc"),
    ('RESULT = {"gas": "@"}', "gas"),
    ('{\n  "temp": 21.5,\n  "gas": @\n}', "gas"),
    ("data: @\n---", "data"),
    ("T: 21.5°C, status: fine, gas: @", "gas"),
    ("{'gas': np.float64(@), 'temp': np.float32(21.5)}", "gas"),
    ("Gas: @Temp: 21", "gas"),
    ("Gas:\n@\nTemp:\n21", "gas"),
    ("gas.......@", "gas"),
    ("$GAS,@,21.5*4F", 2),
    ("Reading 1: 7\nReading 2: @", "Reading 2"),
    ("battery: 3.7 V, gas: @", 2),
    ("pulse: @ ms", "pulse"),
    ("gas: @\nReading took 30 ms", ""),
    ("mode=fast gas=@", "gas"),
    ("\x1b[0;32mgas: @\x1b[0m", "gas"),
    ("b'gas: @\\r\\n'", "gas"),
    ("[D][sensor:094]: 'Room 1 TVOC': Sending state @ ppb with 0 decimals of accuracy", "TVOC"),
    ("[D][scd30:172]: Got CO2=@ppm temperature=22.37°C humidity=72.13%", "CO2"),
]

# What a terminal or a logging library puts before a line, `seconds` after the start.
PREFIXES = {
    "Arduino IDE": lambda at, seconds: f"{at:%H:%M:%S.%f}"[:-3] + " -> ",
    "PlatformIO": lambda at, seconds: f"{at:%H:%M:%S.%f}"[:-3] + " > ",
    "VS Code": lambda at, seconds: f"{at:%H:%M:%S:%f}"[:-3] + " -> ",
    "minicom": lambda at, seconds: f"[{at:%Y-%m-%d %H:%M:%S.%f}"[:-3] + "] ",
    "old Tera Term": lambda at, seconds: f"[{at:%a %b %d %H:%M:%S.%f}"[:-3] + " 2024] ",
    "Tera Term, elapsed": lambda at, seconds: f"[0 00:{seconds // 60:02.0f}:{seconds % 60:06.3f}] ",
    "CoolTerm": lambda at, seconds: f"{at:%Y-%m-%d %H:%M:%S.%f}"[:-3] + "\t",
    "ts": lambda at, seconds: f"{at:%b %d %H:%M:%S.%f} ",
    "logging": lambda at, seconds: f"{at:%Y-%m-%d %H:%M:%S,%f}"[:-3] + " - INFO - ",
    "ESPHome": lambda at, seconds: f"[{at:%H:%M:%S.%f}"[:-3] + "]",
    "ESP-IDF": lambda at, seconds: f"I ({seconds * 1000 + 312:.0f}) ",
    "Arduino-ESP32": lambda at, seconds: f"[{seconds * 1000:6.0f}][I][main.cpp:20] ",
    "Zephyr": lambda at, seconds: f"[00:{seconds // 60:02.0f}:{seconds % 60:06.3f},000] <inf> ",
    "ROS": lambda at, seconds: f"[INFO] [{1.7e9 + seconds:.9f}] [nose]: ",
    "grabserial": lambda at, seconds: f"[{seconds:.6f} 0.000100] ",
}

BANNER = [
    "=~=~=~=~=~=~=~=~=~=~=~= PuTTY log 2024.01.31 12:00:00 =~=~=~=~=~=~=~=~=~=~=~=",
    "MQ-2 gas sensor test v1.2",
    "Baud: 9600",
    *(f"Warming up... {left}" for left in range(5, 0, -1)),
]
STATUS = [
    "Measurement failed",
    "Error: 5",
    "Calibrating, 10",
    "3 sensors found",
    "gas threshold: 500",
    "****Baseline values: eCO2: 35187 & gas: 35502",
    "Battery 87%",
    "Gas detected: 1",
]


def lines_of(sketch, value):
    return sketch.replace("@", str(value)).split("\n")


def stamped(terminal, seconds, lines):
    prefix = PREFIXES[terminal](START + timedelta(seconds=seconds), seconds) if terminal else ""
    return [prefix + line for line in lines]
