"""Production histories: the same gas and dates come back from every layout, and the audit fails."""
# Headers and rows of the exports are kept whole.
# ruff: noqa: E501

import csv
import json
import os
from datetime import date, datetime, timedelta
from itertools import pairwise

import numpy as np
import pytest
import random_histories
import workbooks
from harness import DATA, OUT, program, refusal, run
from pytest import approx
from random_histories import E3M3, later
from test_text import SCF, ask

FIT = OUT / "bin" / "shaleflow-fit"
START, END, GAS, ON, OIL, WATER, BOTTOM, HEAD, TUBING, CASING, LINE = range(11)
# Fourteen months from January 2019, in Mscf.
MONTHS = [later(date(2019, 1, 1), m) for m in range(15)]
DAYS = [(b - a).days for a, b in pairwise(MONTHS)]
VOLUMES = [round(9000 * n / (1 + m / 3) ** 0.5) for m, n in enumerate(DAYS)]
TOTALS = list(np.cumsum(VOLUMES))


def read_all(folder, files):
    """files holds each one's content and options. A lone well's answers stand beside the table's."""
    words = []
    for k, (content, *options) in enumerate(files):
        (folder / str(k)).write_bytes(content if isinstance(content, bytes) else content.encode())
        words += [*options, k]
    output = run(program("history_read"), *words, cwd=folder).stdout
    tables = json.loads(output, object_pairs_hook=lambda pairs: dict(reversed(pairs)))
    for table in tables:
        for well in table["wells"][:1]:
            table["refusal"] += well["refusal"]
            table["warnings"] |= well["warnings"]
            table |= {key: well[key] for key in ("name", "date", "earlier")}
            table["periods"] = np.array(well["periods"], float).reshape(-1, 11).T
    return tables


@pytest.fixture
def read(tmp_path):
    return lambda *file: read_all(tmp_path, [file])[0]


def monthly(header, row):
    """A table of the fourteen months. The row is a format of these names."""
    lines = [header]
    for k, (gas, total, days) in enumerate(zip(VOLUMES, TOTALS, DAYS, strict=True)):
        names = {"d": MONTHS[k], "last": MONTHS[k + 1] - timedelta(1), "next": MONTHS[k + 1]}
        names |= {"gas": gas, "cum": total, "days": days, "hours": 24 * days, "n": k + 1}
        names |= {"rate": gas / days, "metric": gas * E3M3, "metric_cum": total * E3M3}
        lines.append(row.format(**names, half=gas / 2, elapsed=sum(DAYS[: k + 1])))
    return "\n".join(lines) + "\n"


def test_random_histories_give_their_gas_and_dates(tmp_path):
    drawn = [random_histories.draw(seed) for seed in range(int(os.getenv("HISTORY_SEEDS", "100")))]
    tables, refused, wrong = read_all(tmp_path, [[text] for text, _ in drawn]), 0, []
    for seed, ((_, truth), table) in enumerate(zip(drawn, tables, strict=True)):
        if "give -date_order" in table["refusal"]:
            refused += 1
            continue
        wells = {well["name"]: well for well in table["wells"]}
        for name, periods in truth.items():
            found = wells.get(name, {"date": None, "periods": []})
            days, gas = np.array(random_histories.edges(periods)).T
            ends = [0] + [p[END] for p in found["periods"]]
            totals = np.cumsum([0] + [p[GAS] or 0 for p in found["periods"]])
            if not (
                found["date"] == random_histories.first_gas(periods).isoformat()
                and ends[-1] == days[-1]
                and np.allclose(np.interp(days, ends, totals), gas, rtol=1e-7)
                and set(found["warnings"]) <= {"rows_missing"}
            ):
                wrong.append((seed, name, table["refusal"]))
    assert not wrong and refused < 0.03 * len(drawn)


# The names of columns are those of the public exports; the rows are made up.
# fmt: off
SOURCES = {
    "Pennsylvania": (
        "PERMIT_NUM,PERIOD_ID,PRODUCTION_PERIOD_START_DATE,PRODUCTION_PERIOD_END_DATE,WELL_STATUS,FARM,"
        "WELL_NO,SPUD_DATE,GAS_QUANTITY,GAS_OPERATING_DAYS,CONDENSATE_QUANTITY,"
        "CONDENSATE_OPERATING_DAYS,OIL_QUANTITY,OIL_OPERATING_DAYS,CLIENT,LATITUDE_DECIMAL",
        "015-20001,{d:%y%b}P,{d:%m/%d/%Y},{last:%m/%d/%Y},Active,ELM,2H,3/4/2018,{gas},{days},4,9,6,9,"
        '"GAS CO, LLC",41.5', "ELM 2H"),
    "Ohio": (
        "API WELL  NUMBER,Production Year,Month,OWNER NAME,COUNTY,WELL NAME,WELL NUMBER,OIL,GAS,BRINE,DAYS",
        "34013200010000,{d:%Y},{d:%-m},GAS CO,BELMONT,ELM,2H,10,{gas},20,{days}", "ELM 2H"),
    "Texas": (
        "OIL_GAS_CODE}DISTRICT_NO}LEASE_NO}CYCLE_YEAR}CYCLE_MONTH}CYCLE_YEAR_MONTH}OPERATOR_NO}FIELD_NO}"
        "GAS_WELL_NO}PROD_REPORT_FILED_FLAG}LEASE_OIL_PROD_VOL}LEASE_OIL_ALLOW}LEASE_GAS_PROD_VOL}"
        "LEASE_GAS_ALLOW}LEASE_GAS_LIFT_INJ_VOL}LEASE_COND_PROD_VOL}LEASE_COND_ENDING_BAL}"
        "LEASE_CSGD_PROD_VOL}LEASE_CSGD_LIMIT}LEASE_GAS_TOT_DISP}LEASE_NAME",
        "G|06|200001|{d:%Y|%m|%Y%m}|9|7|2H|Y|0|0|{gas}|9|0|10|3|0|0|{half}|ELM".replace("|", "}}")
        .replace("{d:%Y}}%m}}%Y%m}", "{d:%Y}}}{d:%m}}}{d:%Y%m}"), "ELM 2H"),
    "Texas query": (
        "Lease Name: ELM\n,GW Gas (MCF),,Condensate (BBL),\nDate,Production,Disposition,Production,Disposition",
        '{d:%b %Y},"{gas:,}","{half:,.0f}",10,9', ""),
    "Colorado": (
        "DocNum,ReportMonth,ReportYear,DaysProduced,AcceptedDate,Revised,OpName,FacilityId,ApiCountyCode,"
        "ApiSequenceNumber,ApiSidetrack,Well,WellStatus,FormationCode,OilProduced,OilSales,OilGravity,"
        "GasProduced,GasSales,GasBtuSales,GasUsedOnLease,GasShrinkage,GasPressureTubing,GasPressureCasing,"
        "WaterProduced,WaterPressureTubing,FlaredVented",
        "40{n},{d:%m,%Y},{days},{next} 09:12:00,,GAS CO,4,045,20001,00,ELM 2H,PR,NBRR,10,9,50,{gas},{half},"
        "1050,3,,300,400,20,,5", "ELM 2H"),
    "North Dakota": (
        "ReportDate,API_WELLNO,FileNo,Company,WellName,Quarter,Section,Township,Range,County,FieldName,Pool,"
        "Oil,Wtr,Days,Runs,Gas,GasSold,Flared,Lat,Long",
        "{d},33053000010000,20001,GAS CO,ELM 2H,NWNE,3,150,97,MCK,ELM,BAKKEN,10,20,{days},9,{gas},{half},5,"
        "47.8,-103.1", "ELM 2H"),
    "North Dakota well": (
        "Pool\tDate\tDays\tBBLS Oil\tRuns\tBBLS Water\tMCF Prod\tMCF Sold\tVent/Flare",
        "THREE FORKS\t{d:%-m-%Y}\t{days}\t10\t9\t20\t{gas}\t{half}\t5", ""),
    "British Columbia": (
        "Wa_num,Compltn_event_seq,Prod_period,UWI,Area_code,Formtn_code,Pool_seq,Gas_prod_vol (e3m3),"
        "Oil_prod_vol (m3),Water_prod_vol (m3),Cond_prod_vol (m3),Prod_days,Gas_prod_cum (e3m3),"
        "Oil_prod_cum (m3),Project_code",
        "90001,00,{d:%Y%m},100010108018W600,9,5000,A,{metric},0,3.179746,1.589873,{days},{metric_cum},0,2",
        "90001"),
    "Alberta wells": (
        "ReportingFacilityID,OperatorName,ProductionMonth,WellID,WellLicenseNumber,Field,Pool,Hours,"
        "GasProduction,OilProduction,CondensateProduction,WaterProduction,ResidueGasVolume,Energy,"
        "EthaneMixVolume",
        "ABBT1,GAS CO,{d:%Y-%m},ABWI100010106020W500,0400001,1,2,{hours},{metric},0,1.589873,3.179746,9,9,9",
        "ABWI100010106020W500"),
    "Alberta facilities": (
        "ProductionMonth,OperatorBAID,ReportingFacilityID,SubmissionDate,ActivityID,ProductID,FromToID,"
        "FromToIDType,FromToIDIdentifier,Volume,Energy,Hours",
        "\n".join("{d:%Y-%m},A1,ABBT1,{next}," + cells.replace("@", "ABWI100010106020W500,WI,100010106020W500")
                  for cells in ["PROD,GAS,@,{metric},,{hours}", "PROD,WATER,@,3.179746,,", "FUEL,GAS,@,2,,",
                                "PROD,COND,@,1.589873,,", "DISP,GAS,ABGS2,GS,2,99,9,"]),
        "ABWI100010106020W500"),
    "Argentina": (
        "idempresa,anio,mes,idpozo,prod_pet,prod_gas,prod_agua,iny_agua,iny_gas,tef,vida_util,tipoestado,"
        "fechaingreso,rectificado,empresa,sigla,formprod,profundidad,formacion,fecha_data",
        "X,{d:%Y,%-m},160001,1.589873,{metric},3.179746,0,0,{days},,Extracción Efectiva,{next} 10:11:12,f,"
        "GAS SA,X.Nq.E-2(h),VMUT,5000,vaca muerta,{last}", "X.Nq.E-2(h)"),
    "Enverus": (
        "API_UWI,WellName,ProducingMonth,TotalProdMonths,ProducingDays,Prod_BOE,Prod_MCFE,LiquidsProd_BBL,"
        "GasProd_MCF,WaterProd_BBL,CDGas_MCFPerDAY,PDGas_MCFPerDAY,CumGas_MCF,CumLiquids_BBL,CumProd_MCFE",
        "42-001-00001,ELM 2H,{d} 00:00:00,{n},{days},9,9,10,{gas},20,{rate},{rate},{cum},9,9", "ELM 2H"),
    "Drillinginfo": (
        "Entity ID,API/UWI,API/UWI List,Monthly Production Date,Monthly Oil,Monthly Gas,Monthly Water,"
        "Well Count,Days,Daily Avg Oil,Daily Avg Gas,Daily Avg Water,Reservoir,Well/Lease Name,Well Number",
        "1,42001000010000,42001000010000,{d},10,{gas},20,1,{days},0.3,{rate:.0f},0.6,BARNETT,ELM,2H", "ELM 2H"),
    "S&P Global": (
        "Entity,Source,Entity Type,Primary Product,Lease Name,Well Number,API,Year,Month,Liquid (bbl),"
        "Gas (mcf),Water (bbl),Ratio (scf/bbl),Percent Water,Wells,Days on",
        "242,PI,WELL,GAS,ELM,2H,42001000010000,{d:%Y,%b},10,{gas},20,9,66,1,{days}", "ELM 2H"),
    "ComboCurve": (
        "Well Name,API 14,Date,Oil (BBL/M),Gas (MCF/M),Water (BBL/M),Days On,Choke",
        "ELM 2H,42001000010000,{d:%m/15/%Y},10,{gas},20,{days},24", "ELM 2H"),
    "Pennsylvania reports": (
        "Well Permit #,Period Id,Farm Name,Farm Well #,Spud Date,Gas Quantity (Mcf),Gas Production Days,"
        "Oil Quantity (Bbl),Oil Production Days,Reporting Period",
        "015-20001,{d:%y%b}P,ELM,2H,1/5/2018,{gas},{days},10,9,{d:%b %Y} (Unconventional wells)", "ELM 2H"),
    "ARIES": ("PROPNUM,P_DATE,OIL,GAS,WATER,DAYSON", "K7Q,{last:%Y.%m.%d},10,{gas},20,{days}", "K7Q"),
}
# fmt: on


@pytest.mark.parametrize("source", SOURCES)
def test_a_public_export_needs_no_option(read, source):
    header, row, name = SOURCES[source]
    table = read(monthly(header, row))
    assert (table["refusal"], table["warnings"], len(table["wells"])) == ("", {}, 1)
    periods = table["periods"]
    assert (table["name"], table["date"]) == (name, "2019-01-01")
    assert periods[GAS] == approx(VOLUMES) and list(periods[END]) == list(np.cumsum(DAYS))
    assert periods[OIL] == approx(10)
    if not source.startswith("Texas"):
        assert list(periods[ON]) == DAYS
        assert source.startswith("Penn") or periods[WATER] == approx(20)


def test_west_virginia_has_a_row_for_each_year_and_owner(read):
    names = [
        f"{month}_{fluid}"
        for fluid in ("Gas", "Oil", "NGL")
        for month in [f"{d:%b}" for d in MONTHS[:12]] + ["Total"]
    ]
    rows = [
        (2019, "OLD", VOLUMES[:5] + 7 * [0]),
        (2019, "NEW", 5 * [0] + VOLUMES[5:12]),
        (2020, "NEW", VOLUMES[12:] + 10 * [""]),
    ]
    lines = [["Year", "API", "County", "Reporting_RP", "Operator", *names]]
    for year, owner, gas in rows:
        total = sum(filter(None, gas))
        lines.append([year, 4701700001, "X", owner, owner, *gas, total, *(26 * [""])])
    text = "\n".join(",".join(map(str, line)) for line in lines)
    table = read(text)
    assert table["periods"][GAS] == approx(VOLUMES) and not table["warnings"]
    assert "totals sums to" in read(text.replace(f",{total},", ",1,"))["warnings"]["gas_disagrees"]


def summary(separator, *wells):
    rows = [["DATE"], ["" if separator == "\t" else " "], [""], [""]]
    for well in wells:
        for row, cells in zip(
            rows, [("WGPR", "WBHP"), ("MSCF/DAY", "PSIA"), ("*10**3", ""), 2 * [well]], strict=True
        ):
            row += cells
    for day, gas, days in zip(MONTHS, [0, *VOLUMES], [1, *DAYS], strict=True):
        rows.append([f"{day:%-d-%b-%Y}".upper()])
        for k in range(len(wells)):
            rows[-1] += [f"{gas / days / 1e3 / (k + 1):.7f}", "800"]
    width = 0 if separator == "\t" else 13
    lines = [separator.join(cell.ljust(width) for cell in row) for row in rows]
    return "SUMMARY OF RUN X\n" + "\n".join(lines)


@pytest.mark.parametrize("separator", "\t ")
def test_a_summary_has_columns_for_each_well(read, separator):
    table = read(summary(separator, "P1", "P2"))
    assert [well["name"] for well in table["wells"]] == ["P1", "P2"], table["refusal"]
    assert table["date"] == "2019-01-01" and table["periods"][BOTTOM] == approx(800)
    assert [2 * p[GAS] for p in table["wells"][1]["periods"]] == approx(VOLUMES)


def test_a_summary_of_fixed_width_counts_days_and_thousands(read):
    table = read((DATA / "text" / "inputs" / "summary.txt").read_text())
    assert table["name"] == "PROD" and "cumulative 'WGPT" in table["columns"]
    assert list(table["periods"][END]) == [1, 4, 13, 31, 59, 90, 120, 151]
    assert table["periods"][GAS].sum() == approx(666000) and not table["warnings"]


PLAIN = monthly("Date,Gas (Mcf)", "{d},{gas}")
ROWS = PLAIN.splitlines(keepends=True)
CHECKED = monthly("Date,Gas (Mcf),Cum gas (Mcf),Gas rate (Mcf/d)", "{d},{gas},{cum},{rate:.0f}")
TWO_APIS = monthly(
    "API,Date,Gas (Mcf)", "42-001-00001-00-00,{d},{half}\n42-001-00001-00-01,{d},{half}"
)
# fmt: off
SAME_GAS = {
    "time zones": [monthly("Date,Gas (Mcf)", "{d}T00:00:00+01:00,{gas}")],
    "last seconds": [monthly("Date,Gas (Mcf)", "{last} 23:59:59,{gas}")],
    "ends alone": [monthly("Period End,Gas (Mcf)", "{last},{gas}")],
    "elapsed": [monthly("Time (days),Gas (Mcf)", "{elapsed},{gas}")],
    "days beside dates": [monthly("Date,Days,Gas (Mcf)", "{d},{elapsed},{gas}")],
    "readings": [monthly("Date,Cum gas (Mcf)\n2019-01-01,0", "{next},{cum}")],
    "rates that look back": [monthly("Date,Gas (Mcf/d),Cum (Mcf)\n2019-01-01,0,0", "{next},{rate},{cum}")],
    "a blank beside a cumulative": [CHECKED.replace(f",{VOLUMES[4]},", ",,")],
    "completions": [TWO_APIS],
    "names in tabs": [monthly("Date\tWell\tGas (Mcf)", "{d}\tSmith 1H\t{gas}")],
    "spaced thousands": [monthly("Date;Gas (Mcf)", "{d};{gas:_}").replace("_", " ")],
    "leading zeros": [PLAIN.replace("\n", "\n2018-10-01,0\n2018-11-01,\n2018-12-01,0\n", 1)],
    "totals and pages": ["".join([*ROWS[:13], f"Total 2019,{TOTALS[11]}\n", ROWS[0], *ROWS[13:], "Total 2020,1"])],
    "a year's subtotal": [monthly(f"Year,Month,Gas (Mcf)\n2019,,{TOTALS[11]}", "{d:%Y,%m},{gas}")],
    "summed on request": [monthly("Date,Gas (Mcf)", "{d},{half}\n{d},{half}"), "-repeated_rows", "sum"],
    "a chosen unit": [PLAIN.replace(" (Mcf)", ""), "-history_columns", "volume=Gas (Mscf)"],
    "a chosen mark": [monthly("Date\tGas (Mcf)", "{d}\t{gas:,}"), "-decimal_mark", "point"],
    "a chosen well": [TWO_APIS + "42-001-00002-00-00,2019-01-01,5", "-history_well", "4200100001"],
    "sales beside": [monthly("Date,Gas sold (Mcf),Gas (Mcf),Gas lift (Mcf)", "{d},{half},{gas},9")],
    "1904": [workbooks.workbook({"a": [["Date", "Gas (Mcf)"], *([(d - date(1904, 1, 1)).days, v] for d, v in zip(MONTHS, VOLUMES, strict=False))]}, from_1904=True)],
}
# fmt: on


@pytest.mark.parametrize("case", SAME_GAS)
def test_the_same_months_in_another_form(read, case):
    table = read(*SAME_GAS[case])
    assert (table["refusal"], table["warnings"], len(table["wells"])) == ("", {}, 1)
    assert table["date"] == ("" if case == "elapsed" else "2019-01-01")
    assert table["periods"][GAS] == approx(VOLUMES)
    assert list(table["periods"][END]) == list(np.cumsum(DAYS))


def test_a_schedule_produces_the_gas_of_the_history(tmp_path):
    texts = [monthly(*source[:2]) for source in SOURCES.values()]
    texts += [file[0] for file in SAME_GAS.values() if len(file) == 1 and isinstance(file[0], str)]
    texts += [summary("\t", "P1"), monthly("Date,Gas rate (Mcf/d)", "{last},{rate}")]
    for k, text in enumerate(texts):
        (tmp_path / str(k)).write_text(text)
    for text, controls in zip(
        texts, ask("schedule", *range(len(texts)), cwd=tmp_path), strict=True
    ):
        assert isinstance(controls, list), controls
        flowing = np.array([[c[0] / 86400, c[4] * 86.4 / SCF] for c in controls if c[2] == "rate"])
        assert list(np.diff(flowing[:, 0])) == DAYS[:-1], text
        assert flowing[:, 1] * DAYS == approx(VOLUMES), text


def test_a_pressure_base_scales_the_gas(read):
    for file in (
        [PLAIN, "-pressure_base", "15.025"],
        ["Volumes at 15.025 psia\n\n" + PLAIN],
        [PLAIN.replace("Mcf", "Mcf @ 15.025 psia")],
        [monthly("Date,Gas (Mcf),Pressure base", "{d},{gas},15.025")],
    ):
        assert read(*file)["periods"][GAS] == approx(np.array(VOLUMES) * 15.025 / 14.69595)


def test_gas_from_before_the_first_row_counts(read):
    for text in CHECKED, monthly("Date,Cum gas (Mcf)", "{d},{cum}"):
        lines = text.splitlines()
        table = read("\n".join([lines[0], *lines[7:]]))
        assert table["earlier"] + table["periods"][GAS].sum() == approx(TOTALS[-1])
        assert table["periods"][GAS][-7:] == approx(VOLUMES[-7:])
        assert list(table["warnings"]) == ["history_starts_late"]


def test_unknown_is_not_zero(read):
    rows = "2019-01-01,10,900\n2019-02-01,28,\n2019-03-01,0,\n2019-04-01,15,400\n2019-06-01,,700\n2019-11-01,30,500"
    table = read("Date,Days on,Gas (Mcf)\n" + rows)
    assert table["date"] == "2019-01-22"
    np.testing.assert_allclose(table["periods"][GAS], [900, np.nan, 0, 400, np.nan, 700, 0, 500])
    np.testing.assert_allclose(table["periods"][ON], [10, 28, 0, 15, np.nan, np.nan, 0, 30])
    assert set(table["warnings"]) == {"values_missing", "rows_missing"}


def test_quarters_and_half_years_in_every_form(read):
    gas = [900, 700, 600, 500, 450]
    for header, months, form in (
        ('Production Year,"QUARTER 1,2,3,4"', 3, lambda a, _: f"{a.year},{a.month // 3 + 1}"),
        ("Period", 3, lambda a, _: f"{a.month // 3 + 1}Q{a:%y}"),
        ("Month", 3, lambda _, b: f"{b:%Y-%m}"),
        ("Year,Half", 6, lambda a, _: f"{a.year},{a.month // 6 + 1}"),
        ("Reporting Period", 6, lambda a, b: f"{a:%b} - {b:%b %Y} (6 months)"),
    ):
        starts = [later(MONTHS[0], k * months) for k in range(6)]
        rows = [form(a, b - timedelta(1)) for a, b in pairwise(starts)]
        table = read(f"{header},Gas (Mcf)\n" + "\n".join(map("{},{}".format, rows, gas)))
        assert table["date"] == "2019-01-01" and table["periods"][GAS] == approx(gas), header
        assert list(table["periods"][END]) == [(d - starts[0]).days for d in starts[1:]]


def test_hours_then_days_keep_their_lengths(read):
    times = [*(np.arange(1, 49) / 24), *range(3, 9), *range(15, 20)]
    gas = 100 * np.minimum(np.diff([0, *times]), 1)
    text = "".join(f"{t:.6f},{q}\n" for t, q in zip(times, gas, strict=True))
    start, end, gas = read("day,gas (Mcf)\n" + text)["periods"][:3]
    assert gas / (end - start) == approx(54 * [100] + [0] + 5 * [100], rel=1e-4)


def test_a_name_over_two_rows_is_read_whole(read):
    days = [[datetime(2021, 1, d), 500, 90, 1200] for d in (1, 2, 3)]
    rows = [
        ["Date", "Gas", "Wellhead"],
        [None, "Rate (Mscf/d)", "Temp (F)", "Pressure (psi)"],
        *days,
    ]
    merged = '<mergeCells><mergeCell ref="A1:A2"/><mergeCell ref="C1:D1"/></mergeCells>'
    periods = read(workbooks.workbook({"a": rows}, tail=merged))["periods"]
    assert periods[HEAD] == approx(1200) and np.isnan(periods[BOTTOM]).all()


# fmt: off
DOUBTS = [
    ("gas_disagrees", f"ends at {TOTALS[-1]} Mscf", CHECKED.replace(f",{VOLUMES[5]},", f",{VOLUMES[5] // 2},")),
    ("gas_disagrees", "times the days", monthly("Date,Gas (Mcf),Gas (Mcf/d)", "{d},{half},{rate}")),
    ("gas_disagrees", "totals has 99 Mscf", PLAIN + "Total,99"),
    ("rows_repeated", f"leaves out {VOLUMES[2]} Mscf", PLAIN + ROWS[3]),
    ("gas_negative", f"-{VOLUMES[5]} Mscf", PLAIN.replace(f",{VOLUMES[5]}", f",-{VOLUMES[5]}")),
    ("values_missing", "30 days", PLAIN.replace(f",{VOLUMES[5]}", ",NO RPT")),
    ("column_unused", "'Flowing P (psi)'", monthly("Date,Gas (Mcf),Flowing P (psi)", "{d},{gas},900")),
    ("column_unused", "'Uptime'", monthly("Date,Gas (Mcf),Uptime", "{d},{gas},0.9")),
    ("column_unused", "well=1", monthly("Site,Date,Gas (Mcf)", "S{d:%y},{d},{gas}")),
    ("time_on_too_long", "1 of 14", monthly("Date,Days on,Gas (Mcf)", "{d},{days},{gas}").replace(",28,", ",59,")),
    ("rate_basis_unknown", "producing_rate=3", monthly("Date,Days on,Gas (Mcf/d)", "{d},20,{rate}")),
    ("earlier_gas_unknown", "day 365", monthly("Date,Gas (Mcf),First Prod Date", "{d},{gas},2018-01-01")),
]
REFUSALS = [
    ("'volume=2 (Mscf)'", "Date,Gas\n2018-12-01,\n" + "".join(ROWS[1:])),
    ("unknown unit 'therms'", PLAIN.replace("Mcf", "therms")),
    ("'1000 Mcf'", PLAIN.replace("Mcf", "1000 Mcf")),
    ("-repeated_rows sum or last", monthly("Date,Gas (Mcf)", "{d},{gas}\n{d},{half}")),
    ("-history_columns volume=2", monthly("Date,Gas A (Mcf),Gas B (Mcf)", "{d},{gas},{half}")),
    ("cumulative=2", monthly("Date,Gas (Mcf)", "{d},{cum}")),
    ("cumulative gas falls", monthly("Date,Cum gas (Mcf)", "{d},{gas}")),
    ("-decimal_mark", monthly("Date\tGas (Mcf)", "{d}\t{gas:,}")),
    ("-date_order", "Date,Gas (Mcf)\n1/1/2019,5\n2/1/2019,4\n3/1/2019,3"),
    ("overlaps", "From,To,Gas (Mcf)\n2019-01-01,2019-03-31,9\n2019-02-01,2019-02-28,4"),
    ("'time=1 (day)'", monthly("Time,Gas (Mcf)", "{n},{gas}")),
    ("'1.2.3'", PLAIN.replace(f",{VOLUMES[5]}", ",1.2.3")),
    ("no stored value", workbooks.workbook({"a": [["Day", "Gas (Mcf)"], [1, 5], [2, workbooks.Cell("<f>B2</f>")]]})),
]
# fmt: on


@pytest.mark.parametrize("code, words, text", DOUBTS, ids=[d[1] for d in DOUBTS])
def test_the_audit_warns_with_the_amounts(read, code, words, text):
    table = read(text)
    assert not table["refusal"] and words in table["warnings"].get(code, ""), table["warnings"]


@pytest.mark.parametrize("words, content", REFUSALS, ids=[r[0] for r in REFUSALS])
def test_what_is_ambiguous_is_refused(read, words, content):
    assert words in read(content)["refusal"]


def test_the_check_writes_a_table_that_reads_back_alike(tmp_path, read):
    lines = monthly(*SOURCES["British Columbia"][:2]).splitlines()
    del lines[9:12], lines[1:3]
    text = "\n".join([*lines, "90002,00,201901,x,9,5000,A,1.2.3"])
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "bc.csv").write_text(text)
    result = run(FIT, "-history", "in", "-history_check", "-output", "out", cwd=tmp_path, ranks=2)
    assert f"its last cumulative value is {TOTALS[-1]}" in result.stdout
    assert "90002 is not read" in result.stderr and not (tmp_path / "out/bc/fit.json").exists()
    good, bad = json.loads((tmp_path / "out/bc/audit.json").read_text())["wells"]
    assert good["produced_mscf"] == approx(TOTALS[-1]) and "1.2.3" in bad["status"]
    clean = (tmp_path / "out/bc/clean_history.csv").read_text()
    assert next(csv.DictReader(clean.splitlines()))["start_date"] == "2019-03-01"
    first, again = read(text), read(clean)
    np.testing.assert_allclose(again["periods"], first["periods"])
    assert (again["date"], again["earlier"]) == (first["date"], approx(TOTALS[1]))
    assert set(again["warnings"]) == {"history_starts_late"}
    options = "-history in/bc.csv -history_well 90002 -history_check -output out".split()
    assert "1.2.3" in refusal(FIT, *options, cwd=tmp_path)
