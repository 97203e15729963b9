// Order exports as their owners' programs write them.

#include <fmt/format.h>

#include "kinofleet/scenarios/formats/orders_csv.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

struct Read {
  OrderFile file;
  SkuList skus;
  std::string notes;
};

Read read_export(const std::string& bytes, const OrderFormat& format = {}) {
  Read read;
  std::vector<std::string> notes;
  read.file = parse_orders_csv(decode_text(bytes, "o.csv"), "o.csv", format, read.skus, notes);
  read.notes = fmt::format("{}", fmt::join(notes, "\n"));
  return read;
}

std::string clock_of(const OrderFile& file, Time time) {
  return file.clock ? file.clock->stamp(time) : "none";
}

TEST_CASE("dates and times are read in their usual spellings") {
  using enum DateStyle;
  const auto [first, second, style, start] =
      GENERATE(table<std::string, std::string, DateStyle, std::string>({
          {"2026-03-02T08:00:00", "2026-03-02T08:15:00", automatic, "2026-03-02 08:00:00"},
          {"2026/3/2 8:00", "2026/3/2 8:15", automatic, "2026-03-02 08:00:00"},
          {"2026-03-02 08:00:00.0000000", "2026-03-02 08:15:00,000", automatic, "2026-03-02 08:00:00"},
          {"2026-03-02T08:00:00Z", "2026-03-02 08:15:00 UTC", automatic, "2026-03-02 08:00:00"},
          {"2026-03-29T01:50:00+01:00", "2026-03-29 03:05:00 +0200", automatic, "2026-03-29 01:50:00"},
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
  const OrderFile file =
      read_export(fmt::format("order;sku;quantity;release\nb;x;1;{}\na;x;1;{}\n", second, first),
                  {.dates = style})
          .file;
  CHECK(clock_of(file, 0) == start);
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
      {"a,x,1,,\nb,,2,,", "o.csv:3: the sku is missing"},
  }));
  CHECK_THROWS_WITH(read_export("order,sku,quantity,release,due\n" + rows), has_text(message));
}

TEST_CASE("a column that sounds like a due time is not passed over in silence") {
  const std::string text = "Order No,Item,Qty,Order Date,Carrier Cutoff\nA,b,1,2026-03-02 08:00,11:30\n";
  CHECK_THAT(read_export(text).notes, has_text(R"(to use it, set orders.columns.due to ["Carrier Cutoff"])"));
  const Read named = read_export(text, {.columns = {{{}, {}, {}, {}, {"Carrier Cutoff"}}}});
  CHECK(named.file.orders.at(0).due == 210 * kMinute);
  CHECK_THAT(named.notes, !has_text("is not used"));
}

TEST_CASE("columns are found by their usual names, or by those in the config") {
  const std::string text =
      "Orders of Monday\n,Row ID,Order No.,Item Name,Item Code,Size,Qty,Order Date,Order Time,Note,Note\n"
      "0,1,A,Bolt,b,M6,2,2026-03-02,08:00,,\n1,2,A,Bolt,b,M8,3,2026-03-02,08:01,\"two\nlines\",\n";
  const Read usual = read_export(text);
  CHECK_THAT(
      usual.notes,
      has_text(
          R"(o.csv:2: took "Order No." as the order, "Item Code" as the sku, "Qty" as the quantity, "Order Date" with "Order Time" as the release)") &&
          has_text("o.csv:4: the order \"A\" has another release time than on line 3; the latest is taken"));
  CHECK(usual.file.counts.lines == 1);
  CHECK(usual.file.orders.at(0).release == kMinute);

  CHECK(read_export(text, {.columns = {{{}, {"item code", "Size"}}}}).skus.names ==
        std::vector<std::string>{"b M6", "b M8"});
  CHECK_THROWS_WITH(
      read_export(text, {.columns = {{{"Job"}}}}),
      has_text(R"(there is no column "Job", which orders.columns.order names)") && has_text("\"Qty\""));
  CHECK_THROWS_WITH(read_export("Job,Item,Count\n1,a,1\n"),
                    has_text(R"(set orders.columns.order to one of "Job", "Count")"));

  const Read units = read_export("Basket ID,Item,How many\n1,a,5\n1,a,5\n");
  CHECK(units.file.counts.units == 2);
  CHECK_THAT(units.notes, has_text("each row is one unit") && has_text("\"How many\""));
}

TEST_CASE("returns, zeros and totals are left out and counted") {
  const Read read =
      read_export("Order ID,SKU,Qty\nA,x,2\nR,x,-1\nR,y,2-\nB,y,0\nA,y,3\nA Total,,5\nGrand total,,5\n");
  CHECK(read.file.counts.rows == 7);
  CHECK(read.file.counts.skipped_rows == 5);
  CHECK(read.file.counts.orders == 1);
  CHECK(read.file.counts.units == 5);
  CHECK_THAT(read.notes, has_text("2 rows with a negative quantity (the first on line 3), and 1 row with a "
                                  "quantity of 0 (line 5), and 2 rows with a total"));
}

TEST_CASE("a file with our own columns keeps its meaning, and following its warning mends it") {
  const std::string totals = "order,sku,quantity\nA,x,2\nB,x,3\nTotal,Total,5\n";
  CHECK(read_export(totals).file.counts.units == 10);
  CHECK_THAT(read_export(totals).notes, has_text("o.csv:4:") && has_text("set orders.skip_total to true"));
  CHECK(read_export(totals, {.skips_total = true}).file.counts.units == 5);

  const std::string split = "order,sku,quantity,date,time\nA,x,1,2026-03-02,08:00\nB,x,1,2026-03-02,08:15\n";
  CHECK(read_export(split).file.orders.at(1).release == 0);
  CHECK_THAT(read_export(split).notes, has_text("all orders are released at 0") &&
                                           has_text(R"(orders.columns.release to ["date", "time"])"));
  CHECK(read_export(split, {.columns = {{{}, {}, {}, {"date", "time"}}}}).file.orders.at(1).release ==
        15 * kMinute);

  for (const auto& [number, style] :
       {std::pair(46083, "spreadsheet"), std::pair(20260302, "compact"), std::pair(81500, "compact")}) {
    const Read read = read_export(fmt::format("order,sku,quantity,release\nA,x,1,{}\n", number));
    CHECK(read.file.orders.at(0).release == number * kSecond);
    CHECK_THAT(read.notes, has_text(fmt::format("set orders.dates to \"{}\"", style)));
  }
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
  const Read read = read_export("Delivery;Item;Material;Qty;Created On;Time;Due Date\n1;10;bolt;1;" + time +
                                ";2026-03-02 00:00:00\n2;10;nut;1;" + time + ";1900-01-01 00:00:00\n");
  CHECK(read.skus.names == std::vector<std::string>{"bolt", "nut"});
  CHECK(clock_of(read.file, 0) == "2026-03-02 08:30:00");
  CHECK(clock_of(read.file, read.file.orders.at(0).due) == "2026-03-03 00:00:00");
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
  const Read read = read_export(text);
  CHECK(read.file.orders.at(0).name == "Müller");
  CHECK(read.skus.names.at(0) == "Z€");
  CHECK(read.file.orders.at(1).lines.size() == 5000);
}

TEST_CASE("a stray quote that swallows rows is warned of") {
  CHECK_THAT(read_export("order,sku,quantity,note\na,x,1,\"big\nb,x,1,\nc,x,1,7\"\n").notes,
             has_text("o.csv:2: the text in quotes runs over what looks like further rows"));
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

TEST_CASE_METHOD(Shop, "a run can last until the last order that can be finished is") {
  write("o.csv", "order,sku,quantity,release\na,x,300,0\nb,y,250,100\n");
  Json result = run("--set orders.pick=1");
  CHECK(result["orders"]["units"] == 550);
  CHECK(result["orders"]["stock"]["to_bring"] == 154);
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
