// Which columns and rows of an export are taken.

#include "support/exports.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

TEST_CASE("an export loads as it comes") {
  const auto [text, orders] = GENERATE(table<std::string, std::string>({
      // A shop that gives an order's state on its first row.
      {"Name,Created at,Lineitem quantity,Lineitem name,Lineitem sku,Lineitem requires shipping,Cancelled "
       "at,Receipt "
       "Number,Next Payment Due At\n"
       "#7,2026-05-04 09:00:00 -0400,2,Pot,P,true,,,2026-06-01\n#7,2026-05-04 09:00:00 "
       "-0400,1,Tip,,false,,,\n"
       "#8,2026-05-04 07:00:00 -0400,9,Pot,P,true,2026-05-04 07:05:00 -0400,R1,\n"
       "#8,2026-05-04 07:00:00 -0400,9,Lid,L,true,,,\n",
       "#7: 2 P; left out 2 cancelled; left out 1 no_shipping"},
      {"Order Number,Order Status,Item #,SKU,Item Name,Quantity (- Refund),Total items\n"
       "1,Completed,1,P,Pot,3,5\n1,Completed,2,L,Lid,2,5\n2,Cancelled,1,P,Pot,1,1\n3,Cancel "
       "requested,1,P,Pot,1,1\n",
       "1: 3 P, 2 L; 3: 1 P; left out 1 cancelled"},
      // An order that is named on its first row alone.
      {"Order Reference,Order Date,Order Lines/Product,Order Lines/Quantity\n"
       "S1,2026-05-04 08:00:00,[P] Big red pot,3.0\n,,[L] Lid,2.0\n",
       "S1: 3 [P] Big red pot, 2 [L] Lid"},
      // A row that sums up an order, and a footer, also as a spreadsheet saves it again.
      {",,,\nOrder Number,Item Number,Custom "
       "Label,Quantity\n9-1,,,3\n9-1,401,P,1\n9-1,402,L,2\n\n1,record(s) "
       "downloaded,\nSeller ID : x\n",
       "9-1: 1 P, 2 L; left out 2 no_line; left out 1 total"},
      {"Row,Order Number,Custom Label,Quantity\n1,9-1,P,1\n,,,\n1,record(s) downloaded,,\nSeller ID : x,,,\n",
       "9-1: 1 P; left out 2 no_line"},
      {"order-id\ttitle\tsku\tquantity\n1\t\"Best pot\tP\t3\n2\tLid\tL\t1\n3\tPan 12\"\tN\t2\n",
       "1: 3 P; 2: 1 L; 3: 2 N"},
      {"order\tsku\tquantity\tnote\n1\tP\t3\t\"two\nlines\"\n2\t\"L\"\t1\t\n", "1: 3 P; 2: 1 L"},
      {"A list\n-----------\n|Delivery|Material|Quantity|\n|-----------|\n|801|P|  "
       "3|\n|Delivery|Material|Quantity|\n|802|L|  "
       "2|\n-----------\n",
       "801: 3 P; 802: 2 L"},
      {"Order No,SKU,\"Order\nQty\"\nA,x,4\n", "A: 4 x"},
      {"Order No,SKU,Qty Shipped,Qty Returned\nA,x,12,1\n", "A: 12 x"},
      {"Order No,Item No,Material,Qty\nA,10,x,2\nA,20,y,2\nB,10,z,3\n", "A: 2 x, 2 y; B: 3 z"},
      {"Order No,Order ID,SKU,Qty\nA,1,x,2\nA,1,y,2\nB,2,x,3\n", "A: 2 x, 2 y; B: 3 x"},
      {"Order No;SKU;Qty\nA;x;1.200,00\nB;x;3,000\n", "A: 1200 x; B: 3 x"},
      {"Order No\tSKU\tQty\nA\tx\t1200.000\nB\tx\t3.000\n", "A: 1200 x; B: 3 x"},
      {"Basket ID,Item,Price\n1,a,5\n1,a,5\n", "1: 2 a"},
      {"Order No,SKU,Qty\nA,x,1\n,y,2\n,Total for A,3\n", "A: 1 x, 2 y; left out 1 total"},
      {"order_id,product_type,sku,qty_ordered\n1,configurable,x,2\n1,simple,x,2\n",
       "1: 2 x; left out 1 no_shipping"},
      {"Document Type,Document No.,Item No.,Quantity\nOrder,A,x,2\nCredit Memo,B,x,2\n",
       "A: 2 x; left out 1 no_line"},
      {"order-id,purchase-date,promise-date,days-past-promise,sku,qty\n1,2026-05-04,2026-05-05,2,x,1\n",
       "1: 1 x"},
      // A negative row corrects its own order's line, wherever it stands.
      {"Order No,SKU,Qty\nA,x,495-\nA,x,500\nB,x,2\nB,y,1\nB,y,(1)\nC,x,-2\n",
       "A: 5 x; B: 2 x; left out 1 return"},
      {"order,sku,quantity\nA,x,3\nB,y,4\nTotal,Total,7\n", "A: 3 x; B: 4 y; left out 1 total"},
      {"order,sku,quantity\nA,x,3\nB,y,4\nC,Colgate Total,7\n", "A: 3 x; B: 4 y; C: 7 Colgate Total"},
      {"Order ID,SKU,Qty\nA,x,2\nB,y,0\nA,y,3\nA Total,,5\nGrand total,,5\n",
       "A: 2 x, 3 y; left out 2 total; left out 1 zero"},
      {"order,Date Ordered,sku,quantity\nB,2026-05-04 13:00,x,3\nDRAFT,,x,50\nA,2026-05-04 08:00,x,2\n",
       "A: 2 x; B: 3 x; left out 1 undated"},
  }));
  CAPTURE(text);
  const ReadExport read = read_export(text);
  CHECK(read.in_words() == orders);
  CHECK(read.notes.empty());
}

TEST_CASE("a column that calls itself UTC is") {
  CHECK(read_export("Order ID,Created at (UTC),SKU\n1,2026-03-02 13:15,x\n",
                    {.zone = TimeZone::named("America/New_York")})
            .clock_at(0) == "2026-03-02 08:15:00");
}

TEST_CASE("a log of stock movements is not taken for its returns") {
  CHECK_THROWS_WITH(read_export("order,sku,quantity\na,x,-1\nb,x,-1\nc,x,-1\nr,x,1\n"),
                    has_text("most quantities are negative"));
}

TEST_CASE("rows that are left out do not set the start") {
  CHECK(
      read_export("order,sku,quantity,release,status\na,x,1,2026-05-01 07:00,void\nb,x,1,2026-05-04 09:00,\n")
          .clock_at(0) == "2026-05-04 09:00:00");
}

TEST_CASE("a file that can be read in two ways is refused, and the key that the refusal names settles it") {
  OrderFormat beside_cut_offs = with_columns(kDueField, {});
  beside_cut_offs.has_due_rule = true;
  const auto [text, message, format,
              orders] = GENERATE_COPY(table<std::string, std::string, OrderFormat, std::string>({
      {"Order No,Item,How many\n1,a,5\n", R"(it could be "How many"; set orders.columns.quantity)",
       with_columns(kQuantityField, {"how many"}), "1: 5 a"},
      {"Order No,Item,Size\n1,a,5\n", "or to null if each row is one unit", with_columns(kQuantityField, {}),
       "1: 1 a"},
      {"Order No,SKU,Qty Packed,Qty Sent\n1,a,5,4\n",
       R"(any of "Qty Packed", "Qty Sent" could be the quantity)", with_columns(kQuantityField, {"Qty Sent"}),
       "1: 4 a"},
      {"Order No,SKU,Qty,Came in\n1,a,5,2026-05-04\n", R"(it could be "Came in"; set orders.columns.release)",
       with_columns(kReleaseField, {}), "1: 5 a"},
      {"Order No,SKU,Qty,Order Date,Created At\n1,a,5,2026-05-04,2026-05-04 09:00\n", "has no time of day",
       with_columns(kReleaseField, {"Created At"}), "1: 5 a"},
      {"Order No,Order Date,Release Time,SKU\n1,2026-05-04,09:00,a\n",
       R"(such as ["Order Date", "Release Time"])",
       with_columns(kReleaseField, {"Order Date", "Release Time"}), "1: 1 a"},
      {"Order No,Date,Time,Half,SKU\n1,2026-05-04,1:00,PM,a\n2,2026-05-04,9:00,AM,a\n",
       R"(to ["Date", "Time", "Half"])", with_columns(kReleaseField, {"Date", "Time", "Half"}),
       "2: 1 a; 1: 1 a"},
      {"Kind,Document No.,Of,No.,Quantity\nOrder,A,Item,1001,2\n",
       R"(orders.columns.sku to one of "Kind", "Of", "No.")", with_columns(kSkuField, {"No."}), "A: 2 1001"},
      {"order,sku,quantity\nA,x,1\nA,,2\n",
       "orders.where can leave out such rows",
       {.where = {{"sku", {""}, true}}},
       "A: 1 x; left out 1 where"},
      {"Order No,Item ID,Product ID,Qty\n1,71,a,1\n2,72,a,1\n",
       R"(any of "Item ID", "Product ID" could be the sku)", with_columns(kSkuField, {"Product ID"}),
       "1: 1 a; 2: 1 a"},
      {"Order No,Item No,Thing,Qty\n1,10,a,1\n2,10,b,1\n", "set orders.columns.sku",
       with_columns(kSkuField, {"Thing"}), "1: 1 a; 2: 1 b"},
      {"Job,Delivery,SKU,Qty\n1,\"A Buyer, 1 High Street\",a,4\n", "set orders.columns.order",
       with_columns(kOrderField, {"Job"}), "1: 4 a"},
      {"Order No,Order Date,SKU,Qty\n1,2026-05-04,a,2\n1,2026-05-05,b,2\n",
       R"(set orders.columns.order to ["Order No", "Order Date"])",
       with_columns(kOrderField, {"Order No", "Order Date"}), "1 2026-05-04: 2 a; 1 2026-05-05: 2 b"},
      {"Invoice No,Date,SKU,Qty,Due Date\n1,2026-05-04,a,2,2026-06-03\n", "or to null to go by orders.due",
       beside_cut_offs, "1: 2 a"},
      {"Order No,Date,SKU,Qty,Carrier Cutoff\n1,2026-05-04,a,2,11:30\n2,2026-05-04,a,2,\n",
       "or to null to go by orders.due", beside_cut_offs, "1: 2 a; 2: 2 a"},
      {"VBELN\tMATNR\tLFIMG\n81\tP\t3.000\n", "set orders.decimal", {.dialect = {.decimal = '.'}}, "81: 3 P"},
      {"VBELN\tMATNR\tLFIMG\n81\tP\t3.000\n",
       "set orders.decimal",
       {.dialect = {.decimal = ','}},
       "81: 3000 P"},
      {"order,sku,quantity,note\na,x,1,\"big\nb,x,1,7\"\n",
       "set orders.quotes",
       {.dialect = {.quotes = false}},
       "a: 1 x; b: 1 x"},
      {"order,sku,quantity,note\na,x,1,\"big\nb,x,1,7\"\n",
       "set orders.quotes",
       {.dialect = {.quotes = true}},
       "a: 1 x"},
  }));
  CAPTURE(text);
  CHECK_THROWS_WITH(read_export(text, {.has_due_rule = format.has_due_rule}), has_text(message));
  CHECK(read_export(text, format).in_words() == orders);
}

TEST_CASE("columns are found below a title, and the config can join several") {
  const std::string text =
      "Orders of Monday\n,Row ID,Order No.,Item Name,Item Code,Size,Qty,Order Date,Order "
      "Time,Note,Note,Carrier Cutoff\n"
      "0,1,A,Bolt,b,M6,2,2026-03-02,08:00,,,\n1,2,A,Bolt,b,M8,3,2026-03-02,08:01,\"two\nlines\",,11:30\n";
  const ReadExport usual = read_export(text);
  CHECK_THAT(
      usual.notes,
      has_text("o.csv:4: the order \"A\" has another release time than on line 3; the latest is taken"));
  CHECK(usual.in_words() == "A: 5 b");
  CHECK(usual.file.orders.at(0).release == kMinute);
  CHECK(usual.file.orders.at(0).due == 210 * kMinute);
  CHECK(read_export(text, with_columns(kSkuField, {"item code", "Size"})).in_words() == "A: 2 b M6, 3 b M8");
  CHECK_THROWS_WITH(
      read_export(text, with_columns(kOrderField, {"Job"})),
      has_text(R"(there is no column "Job", which orders.columns.order names)") && has_text("\"Qty\""));
}

TEST_CASE("a condition on a column takes the place of its plain meaning") {
  const std::string text = "order,sku,quantity,status\na,x,1,Cancelled\na,y,1,\nb,x,1,open\n";
  CHECK(read_export(text, {.where = {{"Status", {"cancelled"}}}}).in_words() ==
        "a: 1 x, 1 y; left out 1 where");
  CHECK_THROWS_WITH(read_export(text, {.where = {{"Status", {"shut"}}}}),
                    has_text("no orders in this file, once rows are left out (where: 3)"));
}

}  // namespace
}  // namespace kinofleet
