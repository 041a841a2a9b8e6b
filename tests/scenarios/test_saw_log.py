from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter

from sawtwin import api
from sawtwin.scenarios.files.saw_log import read_saw_log

from shops import bar_plan, bars

SCENARIO = bars(6000, [(1400, 0)])
PLAN = bar_plan(SCENARIO, [([0] * 4, 3)])
pytestmark = pytest.mark.usefixtures("scratch_folder")


def seconds(*rows, header="start;end", dates=None):
    Path("log.csv").write_text("\n".join([f"run;{header}", *(f"R1;{row}" for row in rows)]), encoding="utf-8")
    return [run.seconds for run in read_saw_log(Path("log.csv"), PLAN, dates)]


@pytest.mark.parametrize(
    "row",
    [
        "02.03.2027 23:50:00;03.03.2027 00:10:00",
        "2.3.27 7:00;2.3.27 7:20",
        "02/03/2027 07:00;02/03/2027 07:20",
        "13/03/2027 23:50;14/03/2027 00:10",
        "3/13/2027 11:50:00 PM;3/14/2027 12:10:00 AM",
        "3/2/2027 11:50 a.m.;3/2/2027 12:10 p.m.",
        "2. März 2027 23:50;3 Mar 2027 00:10",
        "Tue, March 2nd, 2027 at 7 AM;02-Mar-27 07:20",
        "2 de março de 2027 07h00;2 mars 2027 07h20",
        "2027-03-28T01:50:00+01:00;2027-03-28T03:10:00+02:00",
        "2027-03-28T00:50:00Z;2027-03-27 21:40:00-0330",
        "20270302T070000;2027/03/02 07:20:00.000",
        "46448.25;46448,263888889",
        "23:50;00:10",
        "23:50;24:10",
    ],
)
def test_twenty_minutes_in_many_spellings(row):
    assert seconds(row) == [1200]


def test_dates_in_columns_of_their_own():
    assert seconds("02/03/2027;23:50;00:10", header="Date;Start time;End time") == [1200]
    assert seconds("2.3.2027;23:50;4.3.2027;00:10", header="start_date;start;end_date;end") == [87_600]


def test_a_workbooks_cells():
    with xlsxwriter.Workbook("log.xlsx", {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["run", "start", "end"])
        sheet.write_row(1, 0, ["R1", datetime(2027, 3, 2, 23, 40), datetime(2027, 3, 3)])
        sheet.write_row(2, 0, ["R1", 46448.25, 46448.25 + 1 / 72])
    assert [run.seconds for run in read_saw_log(Path("log.xlsx"), PLAN)] == [1200, 1200]


def test_the_whole_file_or_the_option_says_whether_days_come_first(sawtwin):
    night = "02/03/2027 23:50;03/03/2027 00:10"
    assert seconds(night, "13/03/2027 07:00;13/03/2027 07:01") == [1200, 60]
    assert seconds(night, dates="mdy") == [27 * 86_400 + 1200]
    api.save_scenario(SCENARIO, "bars.toml")
    api.save_plan(PLAN, "plan.json")
    command = ("calibrate", "bars.toml", "--log", "log.csv", "--plan", "plan.json")
    assert "--dates dmy" in sawtwin(*command).err
    assert sawtwin(*command, "--dates", "dmy", "--json").json["runs"] == 1


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("2027-03-02 07:00Z;2027-03-02 07:20", "offset at only one end"),
        ("2027-03-02 07:00Z;2027-03-02 07:20Z", "unlike row 2"),
        ("03/14/2027 07:00;03/14/2027 07:20", "day first, as in row 2"),
        ("31/02/2027 07:00;31/02/2027 07:20", "no such date"),
        ("07:20;07:00", "does not end after"),
        ("2027-03-02;2027-03-03", "no time of day"),
        ("07:00;", 'end is ""'),
        ("soon;later", 'start is "soon"'),
    ],
)
def test_a_fault_names_its_row(row, fault):
    with pytest.raises(api.InputError, match=f"log.csv row 3: .*{fault}"):
        seconds("13/03/2027 07:00;13/03/2027 07:20", row)


def test_an_error_in_a_used_column_is_refused():
    with pytest.raises(api.InputError, match="row 2: seconds is the error #REF!"):
        seconds("#N/A;#REF!", header="remark;seconds")
