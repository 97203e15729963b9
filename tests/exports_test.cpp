// Order exports as their owners' programs write them.

#include "support/exports.hpp"

#include <fmt/format.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("dates and times are read in their usual spellings") {
  using enum DateStyle;
  const auto [first, second, style, start] =
      GENERATE(table<std::string, std::string, DateStyle, std::string>({
          {"2026-03-02T08:00:00", "2026-03-02T08:15:00", automatic, "2026-03-02 08:00:00"},
          {"2026/3/2 8:00", "2026/3/2 8:15", automatic, "2026-03-02 08:00:00"},
          {"2026-03-02 08:00:00.0000000", "2026-03-02 08:15:00,000", automatic, "2026-03-02 08:00:00"},
          {"2026-03-02T08:00:00Z", "2026-03-02 08:15:00 UTC", automatic, "2026-03-02 08:00:00"},
          {"2026-03-02T08:00+01:00", "2026-03-02 08:15:00 +0100", automatic, "2026-03-02 08:00:00"},
          {"20260302T080000Z", "20260302T081500Z", automatic, "2026-03-02 08:00:00"},
          {"2026-03-02 08:00 GMT+1", "2026-03-02 08:15 CET", automatic, "2026-03-02 08:00:00"},
          {"2026-03-02 11:50 a.m.", "2026-03-02 12:05 p. m.", automatic, "2026-03-02 11:50:00"},
          {"02-MAR-26 08.00.00.000000 PM", "2026-03-02-20.15.00.000000", automatic, "2026-03-02 20:00:00"},
          {"02.03.2026 08:00", "02.03.2026 08:15", automatic, "2026-03-02 08:00:00"},
          {"3/2/2026 8:00", "3/2/2026 8:15", month_first, "2026-03-02 08:00:00"},
          {"3/2/26 8:00", "3/2/26 8:15", day_first, "2026-02-03 08:00:00"},
          {"3/12/2026 11:50 PM", "3/13/2026 12:05:00 am", automatic, "2026-03-12 23:50:00"},
          {"12-03-2026 23:50", "13-03-2026 00:05", automatic, "2026-03-12 23:50:00"},
          {"Mon, 2 Mar 2026 08:00", "02-MAR-26 08:15", automatic, "2026-03-02 08:00:00"},
          {"March 2, 2026 12:00 PM", "Mar 2 2026 12:15PM", automatic, "2026-03-02 12:00:00"},
          {"2024-02-29", "2024-02-29 00:15", automatic, "2024-02-29 00:00:00"},
          {"26-03-02 23:50", "26-03-03 00:05", year_first, "2026-03-02 23:50:00"},
          {"Mar 2, 2026 8:00\u202FAM", "Mar 2, 2026 8:15\u00A0AM", automatic, "2026-03-02 08:00:00"},
          {"08:00", "8:15:00", automatic, "08:00:00"},
          {"1772438400", "1772439300", automatic, "2026-03-02 08:00:00"},
          {"1772438400000", "1772439300000", unix_time, "2026-03-02 08:00:00"},
          {"20260302080000", "20260302081500", automatic, "2026-03-02 08:00:00"},
          {"20260302 080000", "20260302T0815", automatic, "2026-03-02 08:00:00"},
          {"080000", "81500", compact, "08:00:00"},
          {"800", "0815", compact, "08:00:00"},
          {"46083,333333", "46083,34375", spreadsheet, "2026-03-02 08:00:00"},
      }));
  CAPTURE(first);
  const ReadExport read = read_export(
      fmt::format("order;sku;quantity;release\nb;x;1;{}\na;x;1;{}\n", second, first), {.dates = style});
  const OrderFile& file = read.file;
  CHECK(read.clock_at(0) == start);
  CHECK(file.orders.at(0).name == "a");
  CHECK(file.orders.at(0).release == 0);
  CHECK(file.orders.at(1).release == 900 * kSecond);
}

TEST_CASE("a bad export is refused with the line and the cause") {
  const auto [rows, message] = GENERATE(table<std::string, std::string>({
      {"a,x,1,3/2/2026,", R"(o.csv:2: "3/2/2026" may have the day or the month first)"},
      {"a,x,1,13/2/2026,\nb,x,1,2/13/2026,",
       R"(o.csv:3: "2/13/2026" is no date with the day first, as line 2 has it)"},
      {"a,x,1,26-03-02,\nb,x,1,26-03-03,", R"(o.csv:2: "26-03-02" may have the year first)"},
      {"a,x,1,202:03,", "o.csv:2: release must be"},
      {"a,x,1,2026-02-29,", "o.csv:2: release must be seconds from the start, a date or a time"},
      {"a,x,1,2026-03-02 25:00,", "o.csv:2: release must be"},
      {"a,x,1,2026-03-02 08:61,", "o.csv:2: release must be"},
      {"a,x,1,5,\nb,x,1,soon,",
       R"(o.csv:3: release must be seconds from the start, a date or a time such as 2026-03-02 08:00, not "soon")"},
      {"a,x,1,2026-03-02,\nb,x,1,900,",
       R"(o.csv:3: release is the number "900" here, but a date or time on line 2)"},
      {"a,x,1,2026-03-02 08:00,\nb,x,1,09:00,", "o.csv:3: the release has no date here, unlike on line 2"},
      {"a,x,1,0,12:00", R"(o.csv:2: the due time "12:00" is by the clock, so the config needs a "start")"},
      {"a,\"x\n\ny\",1,,\nb,x,one,,", "o.csv:5: quantity must be a number"},
      {"a,\"x,1,,\nb,\"y\",1,,", "o.csv:2: a quote is not closed"},
      {"a,x,1,2026-03-02 07:00,08:00-12:00", R"(set orders.dates to "%H:%M - %H:%M")"},
      {"a,x,1,2026-03-02 07:00,2026-03-02 08:00-12:00", "o.csv:2: due must be"},
      {"a,x,1,2026-03-02T07:00-05:00,\nb,x,1,2026-03-02T07:00-08:00,",
       "o.csv:3: \"2026-03-02T07:00-08:00\" is in another time zone"},
      {"a,x,1,2026-03-02T07:00+01:00,2026-03-02T09:00Z", "set time_zone"},
      {"a,x,1,46083.3,", R"(a spreadsheet's dates; set orders.dates to "spreadsheet", or to "seconds")"},
      {"a,x,1,20260302,", R"(look like dates; set orders.dates to "compact")"},
      {"a,x,1,81500,", R"(look like times of day; set orders.dates to "compact")"},
      {"a,x,1,0815,", "look like times of day"},
      {"a,x,1,2.02603E+13,", R"(o.csv:2: a spreadsheet has rounded "2.02603E+13" in the column "release")"},
      {"a,4.00638E+12,1,,", "a spreadsheet has rounded"},
      {"\"5,76462E+17\",x,1,,", "a spreadsheet has rounded"},
      {"a,x,1,2026-03-02,\n,y,1,2026-03-03,", "o.csv:3: the order's name is missing"},
      {"a,x,1,,\nb,x\nc,x,1,,", "o.csv:3: this row has 2 fields"},
      {"a,x,1,,\nb,x", "o.csv:3: this row has 2 fields"},
      {"a,x,1,,\n\nb,x\nc,x,1,,", "o.csv:4: this row has fewer fields"},
      {"a,x,1,,\nb,,2,,", "o.csv:3: the sku is missing"},
  }));
  CHECK_THROWS_WITH(read_export("order,sku,quantity,release,due\n" + rows), has_text(message));
}

TEST_CASE("plain numbers under our own names are seconds") {
  const OrderFile file =
      read_export("order,sku,quantity,release,due\na,x,1,0,43200\nb,x,1,1800,46083\n").file;
  CHECK(file.orders.at(1).release == 1800 * kSecond);
  CHECK(file.orders.at(0).due == 43200 * kSecond);
  CHECK(read_export("order,sku,quantity,release\na,x,1,46083\n", {.dates = DateStyle::seconds})
            .file.orders.at(0)
            .release == 46083 * kSecond);
}

TEST_CASE("a column's spelling is decided without its values for never") {
  const auto [release, due, never, by_clock] =
      GENERATE(table<std::string, std::string, std::string, std::string>({
          {"46083.25", "46083.5", "2958465", "2026-03-02 12:00:00"},
          {"46083.25", "46084", "0", "2026-03-04 00:00:00"},
          {"46083.25", "46084", "73050", "2026-03-04 00:00:00"},
          {"20260302", "20260302", "00000000", "2026-03-03 00:00:00"},
          {"20260302", "20260302", "99991231", "2026-03-03 00:00:00"},
          {"2026-03-02 08:00", "2026-03-03 00:00:00", "9999-12-31 23:59:59", "2026-03-04 00:00:00"},
          {"2026-03-02 08:00", "2026-03-03 00:00:00", "2049-12-31 23:59:59", "2026-03-04 00:00:00"},
          {"2026-03-02 08:00", "2026-03-02 09:00", "0000-00-00 00:00:00", "2026-03-02 09:00:00"},
          {"2026-03-02T08:00:00-05:00", "2026-03-02T17:00:00-05:00", "1900-01-01T00:00:00Z",
           "2026-03-02 17:00:00"},
          {"13/3/2026 8:00", "13/3/2026 9:00", "12/31/9999", "2026-03-13 09:00:00"},
          {"02.03.2026", "02.03.2026", "00.00.0000", "2026-03-03 00:00:00"},
          {"1772438400", "1772442000", "0", "2026-03-02 09:00:00"},
      }));
  CAPTURE(never);
  const ReadExport read = read_export(fmt::format(
      "Order No,SKU,Qty,Order Date,Ship By\nA,x,1,{0},{1}\nB,x,1,{0},{2}\n", release, due, never));
  CHECK(read.clock_at(read.file.orders.at(0).due) == by_clock);
  CHECK(read.file.orders.at(1).due == kForever);
}

TEST_CASE("digits for a time of day have seconds in all rows or in none") {
  const auto [other, start] = GENERATE(
      table<std::string, std::string>({{"101500", "2026-03-02 00:15:30"}, {"1900", "2026-03-02 15:30:00"}}));
  CHECK(read_export("Order No,SKU,Qty,Order Date,Order Time\nA,x,1,20260302,1530\nB,x,1,20260302," + other)
            .clock_at(0) == start);
}

TEST_CASE("a format reads any other spelling") {
  const auto [format, release, due] = GENERATE(table<std::string, std::string, std::string>({
      {"%d.%m.%Y %H%M", "02.03.2026 0800", "02.03.2026 1200"},
      {"%y%m%d_%H.%M.%S.%f", "260302_08.00.00.25", "2026-03-02 12:00"},
      {"%H:%M - %H:%M", "2026-03-02 08:00", "09:00-12:00"},
      {"%m/%d/%Y %Hh", "3/2/2026 8h", "3/2/2026 12:00"},
  }));
  const std::string header = "order,sku,quantity,release,due\n";
  const ReadExport read =
      read_export(fmt::format("{}a,x,1,{},{}\n", header, release, due), {.date_format = format});
  CHECK(read.clock_at(0) == "2026-03-02 08:00:00");
  CHECK(read.file.orders.at(0).due == 4 * kHour);
  CHECK_THROWS_WITH(read_export(header + "a,x,1,2026-03-02,\n", {.date_format = format}),
                    has_text("does not fit orders.dates"));
}

TEST_CASE("a due day means its end, and a due time of day its next coming") {
  const OrderFile file =
      read_export(
          "order,sku,quantity,release,due\na,x,1,2026-03-02 18:00,2026-03-02\nb,x,1,2026-03-02 18:00,12:00\n"
          "c,x,1,2026-03-02 18:00,9999-12-31\nd,x,1,2026-03-02 18:00,NULL\n")
          .file;
  CHECK(file.orders.at(0).due == 6 * kHour);
  CHECK(file.orders.at(1).due == 18 * kHour);
  CHECK(file.orders.at(2).due == kForever);
  CHECK(file.orders.at(3).due == kForever);
}

TEST_CASE(
    "an ERP's line numbers are no SKUs, and its dates and times are joined however a spreadsheet saved "
    "them") {
  const std::string time =
      GENERATE("02.03.2026;08:30:00", "2026-03-02 00:00:00;1899-12-30 08:30:00", "46083;0,354167");
  const ReadExport read =
      read_export("Delivery;Item;Material;Qty;Created On;Time;Due Date\n1;10;bolt;1;" + time +
                  ";2026-03-02 00:00:00\n2;10;nut;1;" + time + ";1900-01-01 00:00:00\n");
  CHECK(read.skus.names == std::vector<std::string>{"bolt", "nut"});
  CHECK(read.clock_at(0) == "2026-03-02 08:30:00");
  CHECK(read.clock_at(read.file.orders.at(0).due) == "2026-03-03 00:00:00");
  CHECK(read.file.orders.at(1).due == kForever);
}

TEST_CASE("a night shift's releases wrap past midnight") {
  const OrderFile file =
      read_export("order,sku,quantity,release\na,x,1,21:00\nb,x,1,00:30\n", {.start = WallClock{22 * kHour}})
          .file;
  CHECK(file.orders.at(0).release == -kHour);
  CHECK(file.orders.at(1).release == 150 * kMinute);
}

TEST_CASE("an export may be in Windows-1252, and an order may have thousands of lines") {
  std::string text = "Auftrag\tArtikel\tMenge\r\nM\xFCller\tZ\x80\t1\r\n";
  for (int line = 0; line < 5000; ++line) text += fmt::format("big\ts{}\t1\r\n", line);
  const ReadExport read = read_export(text);
  CHECK(read.file.orders.at(0).name == "Müller");
  CHECK(read.skus.names.at(0) == "Z€");
  CHECK(read.file.orders.at(1).lines.size() == 5000);
}

/// A shop with one picker, whose orders are in o.csv.
struct Shop : Sandbox {
  Shop() {
    write("f.layout", "R.......\n..SSSS..\n........\nR..P...I\n");
    write("c.json", R"({"map": "f.layout", "orders": {"file": "o.csv"}, "duration": "orders"})");
  }

  [[nodiscard]] Json run(const std::string& options = "") const {
    const Exit exit =
        shell("kinofleet run c.json --force --out out " + options + " && kinofleet check out/trace.jsonl");
    INFO(exit.err);
    REQUIRE(exit.status == 0);
    return json("out/result.json");
  }
};

TEST_CASE_METHOD(Shop, "an order that comes as the run ends is no part of it") {
  const auto [first, second] = GENERATE(std::pair("2026-03-02", "2026-03-03"), std::pair("0", "64800"));
  write("o.csv", fmt::format("order,sku,quantity,release\na,x,1,{}\nb,x,1,{}\n", first, second));
  const Json orders = run("--set 'start=2026-03-02 06:00' --set duration=64800")["orders"];
  CHECK(orders["released"] == 1);
  CHECK(orders["unfinished"] == 0);
  CHECK(orders["released_after_end"] == 1);
}

TEST_CASE_METHOD(Shop, "start and duration choose a day from a longer file") {
  write("o.csv",
        "Order,Item,Qty,Date\nsun,x,90,2026-03-01 09:00\n=cmd(),x,2,2026-03-02 "
        "07:30\n\"a,\"\"b\",y,1,2026-03-02 06:00\ntue,x,900,2026-03-03 09:00\n");
  const Json result = run("--set 'start=2026-03-02 06:00' --set duration=7200");
  const Json& orders = result["orders"];
  CHECK(orders["file"] ==
        Json({{"rows", 4}, {"orders", 4}, {"lines", 4}, {"units", 993}, {"skipped_rows", 0}}));
  CHECK(orders["released_before_start"] == 1);
  CHECK(orders["released_after_end"] == 1);
  CHECK(orders["stock"]["to_bring"] == 0);
  CHECK(orders["by_hour"][1] == Json({{"from", 3600},
                                      {"units", 2},
                                      {"released", 1},
                                      {"completed", 1},
                                      {"late", 0},
                                      {"clock", "2026-03-02 07:00:00"}}));
  CHECK(!result.contains("suggested_warm_up"));
  CHECK_THAT(read("out/orders.csv"), has_text("\n\"a,\"\"b\",\"[3, 3]\",0,") &&
                                         has_text("\n'=cmd(),\"[3, 3]\",5400,") &&
                                         has_text(",,,,1,2,2026-03-02 07:30:00,2026-03-02 07:3"));
  CHECK_THAT(shell("kinofleet run c.json --set start=2026-04-01").err,
             has_text("released from 2026-03-01 09:00:00 to 2026-03-03 09:00:00, and none in the run"));
}

TEST_CASE_METHOD(Shop, "the headlines count what was left out, and say all only of all") {
  const std::string rows = "Order No,SKU,Qty,Status\nA,x,1,open\nB,x,1,open\n";
  const std::string run = "kinofleet run c.json --force --out out --report";
  write("o.csv", rows);
  CHECK_THAT(shell(run).out, !has_text("left out"));
  CHECK_THAT(read("out/report.html"), has_text("finished all 2 orders."));
  write("o.csv", rows + "C,x,9,Cancelled\nD,x,-1,open\nE,x,-1,open\n");
  const std::string summary = shell(run).out;
  CHECK_THAT(summary.substr(0, summary.find('\n')), has_text("1 row (cancelled), 2 rows (returned)"));
  CHECK_THAT(read("out/report.html"),
             has_text("finished 2 orders. Left out: 1 row (cancelled), 2 rows (returned)."));
}

TEST_CASE_METHOD(Shop, "the keys for an export are kept in the config of its run") {
  write("o.csv",
        "Ref;Site;Art;Count;Packed\n1;A;x;1.200;13.03.2026\n1;;y;2;\n2;B;x;5;13.03.2026\n2;;y;1;\n3;C;\"x;1;"
        "\n");
  write(
      "c.json",
      R"({"map": "f.layout", "duration": 9, "orders": {"file": "o.csv", "where": {"Site": {"not": ["b", "C"]}},
    "columns": {"order": "Ref", "sku": "Art", "quantity": "Count", "release": null}, "decimal": ",", "quotes": false, "skip_total": true}})");
  const Json result = run();
  CHECK(result["orders"]["file"]["units"] == 1202);
  CHECK(result["orders"]["file"]["left_out"] == Json{{"where", {{"rows", 3}, {"first_line", 4}}}});
  write("c.json", result["config"].dump());
  CHECK(run()["orders"] == result["orders"]);
}

TEST_CASE_METHOD(Shop, "inspect shows what was read, and every part's fault") {
  write("o.csv",
        "Order No,SKU,Qty,Order "
        "Date,Note\nA,x,1,3/2/2026,\nB,x,2,3/3/2026,\nB,y,7,3/3/2026,\nC,x,0,3/3/2026,\n");
  const Exit refused = shell("kinofleet inspect o.csv --json");
  CHECK(refused.status == 2);
  CHECK_THAT(Json::parse(refused.out)["faults"][0], has_text("set orders.dates"));

  const std::string settled = " --set orders.dates=month-first";
  const Exit exit = shell("kinofleet inspect --json " + std::string(GENERATE("o.csv", "c.json")) + settled);
  CHECK(exit.status == 0);
  const Json orders = Json::parse(exit.out)["orders"];
  CHECK(orders["columns"]["release"] == Json{"Order Date"});
  CHECK(orders["unused_columns"] == Json{"Note"});
  CHECK(orders["left_out"]["zero"]["first_line"] == 5);
  CHECK(orders["days"].size() == 2);
  CHECK(orders["busiest_day"] == Json{{"day", "2026-03-03"}, {"orders", 1}, {"lines", 2}, {"units", 9}});
  CHECK(orders["largest_orders"][0]["order"] == "B");
  CHECK_THAT(shell("kinofleet inspect o.csv" + settled).out,
             has_text("2026-03-03  1 order, 2 lines, 9 units"));

  CHECK(Json::parse(shell("kinofleet inspect f.layout --json").out)["floor"]["shelves"] == 4);
  write("f.layout", "R?\n");
  CHECK(Json::parse(shell("kinofleet inspect c.json --json").out)["faults"].size() == 2);
  CHECK(shell("kinofleet inspect f.layout").status == 2);
}

TEST_CASE_METHOD(Shop, "a run can last until the last order that can be finished is") {
  write("o.csv", "order,sku,quantity,release\na,x,300,0\nb,y,250,100\n");
  Json result = run("--set orders.pick=1");
  CHECK(result["orders"]["units"] == 550);
  CHECK(result["orders"]["stock"]["to_bring"] == 550 - 400);
  CHECK(result["duration"] >= result["orders"]["last_completed"]);
  CHECK(result["duration"] <= result["orders"]["last_completed"].get<double>() + 5);

  write("o.csv", "order,sku,quantity,release\na,x,3,0\nhuge,y,500,0\n");
  const bool replenishes = GENERATE(false, true);
  result = run(fmt::format("--set orders.replenish={}", replenishes));
  CHECK(result["orders"]["completed"] == 1);
  CHECK(result["duration"] < 500);
  CHECK_THAT(result["warnings"].dump(),
             has_text(R"(can never be served: the order \"huge\")") && has_text(R"(\"huge\" lacks \"y\")"));
}

TEST_CASE_METHOD(Shop, "a run that is to finish its orders ends if they are stuck for good") {
  write("o.csv", "order,sku,quantity\na,x,3\n");
  const Json result =
      run(R"(--set robots.count=1 --set 'execution.delays.scripted=[{"robot": 0, "at": 1, "for": "good"}]')");
  CHECK(result["duration"] < 7200);
  CHECK_THAT(result["warnings"].dump(), has_text("1 orders unfinished") || has_text("could not be finished"));
  write(
      "e.json",
      R"({"base": "c.json", "set": {"robots.count": 1, "battery": {"capacity": 0.05}}, "metric": "orders.late"})");
  const Exit compared = shell("kinofleet compare e.json --out e");
  CHECK_THAT(compared.out, has_text("unfinished") && !has_text("warm_up"));
  CHECK(shell("grep -q '\"unfinished\": 1,' e/runs/*/result.json").status == 0);
  CHECK_THROWS_WITH(load("R.S.P", {"duration=orders"}),
                    has_text("duration: \"orders\" runs until") && has_text("orders.file"));
}

TEST_CASE_METHOD(Shop, "a user's orders.csv in the run's folder is left alone") {
  const std::string own = "order,sku,quantity\na,x,1\n";
  write("orders.csv", own);
  const Exit exit = shell("kinofleet run c.json --set orders.file=orders.csv --out . --force");
  CHECK(read("orders.csv") == own);
  CHECK_THAT(exit.err, has_text("is in orders-2.csv"));
  CHECK_THAT(read("orders-2.csv"), has_text("\na,"));
}

}  // namespace
}  // namespace kinofleet
