#include "support/exports.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// Cells are parted by commas. One is a text, a shared text as "$0", or a number as "#style:value".
std::string sheet_xml(const std::vector<std::string>& rows) {
  std::string xml = "<x:worksheet><x:sheetData>";
  for (int number = 0; const std::string& row : rows) {
    xml += fmt::format(R"(<x:row r="{}">)", number += 2);
    for (char column = 'B'; const std::string_view cell : split(row, ',')) {
      const std::string place = fmt::format(R"(<x:c r="{}{}")", column++, number);
      if (cell.starts_with('#'))
        xml += fmt::format(R"({} s="{}"><x:v>{}</x:v></x:c>)", place, cell[1], cell.substr(3));
      else if (cell.starts_with('$'))
        xml += fmt::format(R"({} t="s"><x:v>{}</x:v></x:c>)", place, cell.substr(1));
      else if (!cell.empty())
        xml += fmt::format(R"({} t="inlineStr"><x:is><x:t>{}</x:t></x:is></x:c>)", place, cell);
    }
    xml += "</x:row>";
  }
  return xml + "<x:row/></x:sheetData><x:rowBreaks/></x:worksheet>";
}

struct Books : Sandbox {
  /// Its styles are a number, a date, a date with a time, a time, and a number with a word. The sheets are
  /// called S0, S1 and so on.
  [[nodiscard]] std::string book(const std::vector<std::vector<std::string>>& sheets,
                                 bool from_1904 = false) const {
    std::string links =
        R"(<Relationship Id="a" Type="x/styles" Target="styles.xml"/><Relationship Id="b" Type="x/sharedStrings" Target="/xl/texts.xml"/>)";
    std::string list;
    for (std::size_t index = 0; index < sheets.size(); ++index) {
      write(fmt::format("xl/{}.xml", index), sheet_xml(sheets[index]));
      links += fmt::format(R"(<Relationship Id="{0}" Type="x/worksheet" Target="{0}.xml"/>)", index);
      list += fmt::format(R"(<sheet name="S{0}" r:id="{0}"/>)", index);
    }
    write("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
    write("xl/workbook.xml",
          fmt::format(R"(<workbook><workbookPr date1904="{}"/><sheets>{}</sheets></workbook>)", from_1904,
                      list));
    write("xl/styles.xml",
          R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-407]dd/mm/yy\ hh:mm"/>
      <numFmt numFmtId="165" formatCode="[Red]0&quot; days&quot;"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/>
      <xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="165"/></cellXfs></styleSheet>)");
    write("xl/texts.xml",
          "<sst><si><r><t>a &amp;</t></r><r><t> </t></r><r><t>\"b</t></r><rPh><t>sound</t></rPh></si></sst>");
    REQUIRE(shell("python3 -m zipfile -c b.xlsx xl").status == 0);
    return read("b.xlsx");
  }
};

TEST_CASE_METHOD(Books, "a workbook's dates come from the types of its cells, in both epochs") {
  const auto [from_1904, day] = GENERATE(table<bool, int>({{false, 46083}, {true, 44621}}));
  const ReadExport read = read_export(
      book({{"About this export"},
            {"Orders", "order,sku,quantity,Date,Time,due",
             fmt::format("#0:1001,$0,#4:2,#1:{0},#3:0.375,#2:{0}.5", day),
             fmt::format("#0:1002,#0:4.006381333931E12,#0:1200,#1:{},#3:0.5,#2:{},,a remark", day, day + 1)}},
           from_1904));
  CHECK(read.in_words() == "1001: 2 a & \"b; 1002: 1200 4006381333931");
  CHECK(read.clock_at(0) == "2026-03-02 09:00:00");
  CHECK(read.file.orders.at(0).due == 3 * kHour);
  CHECK(read.file.orders.at(1).due == 15 * kHour);
}

TEST_CASE_METHOD(Books, "one workbook may hold the stock and several sheets of orders") {
  static_cast<void>(book({{"order,sku,quantity", "a,p,#0:1"},
                          {"x,y,sku,quantity", "#0:2,#0:0,p,#0:9"},
                          {"order,sku,quantity", "b,p,#0:4"}}));
  const std::string orders = R"(orders={"file": "b.xlsx", "stock": "b.xlsx"})";
  CHECK_THROWS_WITH(load("R.S.P", {orders}),
                    has_text(R"(any of the sheets "S0", "S2" could be meant; set orders.sheet)"));
  CHECK_THROWS_WITH(load("R.S.P", {orders, "orders.sheet=S9"}), has_text(R"(there is no sheet "S9")"));
  const OrderTally tally = tally_of(run_checked(load("R.S.P", {orders, "orders.sheet=S2"})));
  CHECK(tally.stock_at_end == 5);
}

TEST_CASE_METHOD(Books, "a bad workbook is refused with the cause") {
  CHECK_THROWS_WITH(read_export(book({{"order,sku,quantity", "a,p,#0:1.234"}})),
                    has_text("o.csv[S0]:4: quantity must be a number of whole units"));
  CHECK_THROWS_WITH(read_export(book({{"order,sku,quantity", "#0:5.7646212345678899E+17,p,#0:1"}})),
                    has_text("a spreadsheet has rounded"));
  CHECK_THROWS_WITH(read_export(book({{"order,sku,quantity", "a,$7,#0:1"}})), has_text("damaged"));
  const std::string bytes = book({{"order,sku,quantity", "a,p,#0:1"}});
  CHECK_THROWS_WITH(read_export(bytes.substr(0, bytes.size() / 2)), has_text("no whole .xlsx workbook"));

  // The archive's directory states each part's size, 22 bytes before its name.
  const auto stating = [&](const std::string& size) {
    return std::string(bytes).replace(bytes.rfind("xl/0.xml") - 22, 4, size);
  };
  CHECK_THROWS_WITH(read_export(stating("\x01\x01\x01\x7F")), has_text("over the limit of 1024 MB"));
  CHECK_THROWS_WITH(read_export(stating(std::string("\x10\0\0\0", 4))), has_text("damaged"));
}

}  // namespace
}  // namespace kinofleet
