"""Seeded random cases for the study of -accuracy."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

DAY = 86400.0
NANODARCY = 9.869233e-22
Reading = tuple[float, float, float]  # cumulative gas, rate and drawdown, in SI


@dataclass
class Case:
    kind: str
    options: str
    accuracy: float
    permeability: float  # nD
    initial_pressure: float
    times: list[float]
    schedule: str = ""
    exact: Callable[[float], Reading] | None = None


def spread(draw: random.Random, low: float, high: float) -> float:
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def timing(draw: random.Random, first: float) -> tuple[str, list[float]]:
    """The options for the end and any reports, and the times at which the accuracy must hold."""
    end = draw.choice([1000, 3650, 10950])
    if first == 1 and draw.random() < 0.5:
        days = [10**k for k in range(5) if 10**k < end]
        return f"-time_end {end}day", [DAY * d for d in [*days, end]]
    days = sorted({round(spread(draw, first, end / 2)) for _ in range(3)})
    reports = ",".join(f"{d}day" for d in days)
    return f"-time_end {end}day -time_reports {reports}", [DAY * d for d in [*days, end]]


def slab(draw: random.Random) -> Case:
    """A liquid in a closed slab that one fracture cuts in two, which has a Fourier series."""
    permeability, half = spread(draw, 1, 1e4), spread(draw, 10, 200)
    three_d, by_rate = draw.random() < 0.25, draw.random() < 0.5
    storage, viscosity, drop = 0.05 * 3e-12, 0.2, 1e7
    diffusivity = permeability * NANODARCY / (viscosity * storage)
    when, times = timing(draw, 1)
    volume = 2 * half * 40 * 20
    rate = 0.5 * drop * storage * volume / (times[-1] + half**2 / diffusivity)

    def exact(time: float) -> Reading:
        tau = diffusivity * time / half**2
        terms = range(1, int(3 / math.sqrt(tau)) + 3)
        if by_rate:
            tail = sum(
                math.exp(-((n * math.pi) ** 2) * tau) * 2 / (n * math.pi) ** 2 for n in terms
            )
            scale = rate * half**2 / (diffusivity * storage * volume)
            return rate * time, rate, scale * (tau + 1 / 3 - tail)
        roots = [((n - 0.5) * math.pi) ** 2 for n in terms]
        gas = drop * storage * volume
        left = sum(2 / root * math.exp(-root * tau) for root in roots)
        return gas * (1 - left), gas * tau / time * sum(2 * math.exp(-r * tau) for r in roots), drop

    options = f"""-fluid constant -viscosity {viscosity} -initial_pressure 3e7 {when}
        -matrix_permeability {permeability}nD -matrix_porosity 0.05 -matrix_compressibility 3e-12
        -transfer_coefficient 1e6 -fracture_aperture 0.001mm -fracture_permeability 1e-9
        -stages 1 -stage_half_length 20 -wells a -well_a_group fractures -well_a_permeability 1e-12
        """
    if three_d:
        options += f"-domain {-half},{half},0,40,0,20 -stage_path -1,20,10,1,20,10"
    else:
        options += f"-domain {-half},{half},0,40 -stage_path -1,20,1,20 -thickness 20"
    options += f" -well_a_rate {rate} -well_a_pressure 0" if by_rate else " -well_a_pressure 2e7"
    kind = f"exact slab, {'3D' if three_d else '2D'}, {'rate' if by_rate else 'pressure'}"
    return Case(kind, options, draw.choice([0.005, 0.01]), permeability, 3e7, times, exact=exact)


def gas_and_rock(draw: random.Random, permeability: float, three_d: bool) -> str:
    """The fractures' conductivity, over that of the rock along them, is from 0.3 to 3,000."""
    conductivity = spread(draw, 0.3, 3000) * permeability * NANODARCY * 60
    axes = [1, draw.choice([1, 1, 0.3]), draw.choice([1, 0.2])][: 2 + three_d]
    return f"""-fluid peng_robinson -temperature 350 -initial_pressure 3e7 -diffusion 0
        -matrix_permeability {",".join(f"{permeability * a}nD" for a in axes)}
        -matrix_porosity {draw.uniform(0.03, 0.1)} -rock_density 2.5g/cm3
        -langmuir_pressure 650psi -langmuir_volume {draw.choice([0, 90])}scf/ton
        -fracture_permeability_modulus {draw.choice([0, 2e-4])}/psi
        -fracture_aperture 3mm -fracture_permeability {conductivity / 3e-3}
        """


def layout(draw: random.Random, three_d: bool, wells: int) -> tuple[str, str, float]:
    """The options of fractures and wells, a word for them, and the stages' area."""
    stages, half = draw.randint(1, 2 if three_d else 5), draw.uniform(30, 90)
    z = ",30" if three_d else ""
    options = f"""-domain 0,400,0,300{",0,60 -stage_height 36" if three_d else " -thickness 36"}
        -stages {max(stages, wells)} -stage_half_length {half} -stage_path 120,150{z},280,150{z}
        -seed {draw.randint(1, 10**6)} -wells {"a,b" if wells == 2 else "a"}
        -well_a_path 100,150{z},{170 if wells == 2 else 300},150{z}
        """
    if wells == 2:
        options += f"-well_b_path 230,150{z},300,150{z} -well_b_pressure {draw.uniform(1e7, 2.5e7)}"
    naturals = draw.choice([0, 2] if three_d else [0, 8, 25])
    word = f"{max(stages, wells)} + {naturals} fractures"
    if naturals:
        options += f""" -set_natural_count {naturals} -set_natural_length 40,160
            {"-set_natural_height 45" if three_d else ""} -rocks natural -rock_natural_group natural
            -rock_natural_aperture {spread(draw, 0.03, 3)}mm"""
        if not three_d and draw.random() < 0.25:
            options += " -rock_natural_normal_permeability 1e-4nD"
            word += ", sealing"
    return options, word, stages * 4 * half * 36


def field(draw: random.Random, three_d: bool) -> Case:
    permeability, wells = spread(draw, 1, 1e4), draw.choice([1, 1, 2])
    control = draw.choice(["pressure", "pressure", "rate", "rate", "schedule"])
    geometry, word, area = layout(draw, three_d, wells)
    when, times = timing(draw, 10 if three_d else 1)
    options = f"{gas_and_rock(draw, permeability, three_d)} {geometry} {when}"
    # What linear flow into the stages would give after a year, mol/s.
    rate = 3e-6 * area * math.sqrt(permeability) * spread(draw, 0.1, 2)
    schedule = ""
    if control == "schedule":
        days = [0, *sorted(spread(draw, 20, times[-1] / DAY) for _ in range(3))]
        rows = [f"{draw.uniform(12, 20)},", f",{rate}", ",0", f"{draw.uniform(3, 8)},"]
        schedule = "time (day),well,pressure (MPa),rate (mol/s)\n"
        schedule += "".join(f"{day},a,{row}\n" for day, row in zip(days, rows, strict=True))
    options += f" -well_a_pressure {draw.uniform(3e6, 1e7)}"
    if control == "rate":
        options += f" -well_a_rate {rate}"
    kind = f"{'3D' if three_d else '2D'}, {word}, {'2 wells, ' if wells == 2 else ''}{control}"
    accuracy = 0.04 if three_d else draw.choice([0.01, 0.02, 0.03])
    return Case(kind, options, accuracy, permeability, 3e7, times, schedule)


def generate(seed: int) -> Case:
    """Of ten seeds in a row, two give an exact solution and one a field in 3D."""
    draw = random.Random(seed)
    return slab(draw) if seed % 5 == 0 else field(draw, three_d=seed % 10 == 9)
