#include "kinofleet/scenarios/formats/column_names.hpp"

#include <algorithm>

#include "kinofleet/scenarios/formats/column_samples.hpp"

namespace kinofleet {
namespace {

/// Names are compared by their letters. A "*" stands for each of `kNumberWords`.
struct FieldNames {
  std::vector<std::string_view> by_rank;  ///< Those on one line are as sure as each other.
  std::size_t first_vague;
  std::string_view parts;  ///< A name that only has one of these within it comes last.
  std::string_view contrary_parts;
};

constexpr std::string_view kNumberWords = "id no number nr num nbr code ref reference key nummer";

const FieldNames& names_of(OrderField field) {
  static const std::array<FieldNames, kOrderFields.size()> names = {{
      {{"order", "order* amazonorderid ordername idorder",
        "salesorder salesorder* customerorder customerorder*",
        "invoice* invoice auftrag auftrags* bestell* vbeln salesdocument commande beleg*",
        "increment* shipment* delivery* picklist*", "transaction* basket* bill* document* doc*",
        "name receipt*", "delivery shipment transaction"},
       6,
       "",
       ""},
      {{"sku",
        "sku* lineitemsku itemsku productsku variantsku sellersku merchantsku customlabel internalreference",
        "stock* item* product* productcard* article* material* part* artikel* matnr inventoryitem*",
        "material article product artikel part", "item", "ean upc gtin barcode asin",
        "itemname productname lineitemname itemtitle"},
       7,
       "",
       ""},
      {{"quantity",
        "qty orderquantity orderqty quantityordered qtyordered orderedquantity orderedqty lineitemquantity "
        "orderitemquantity itemquantity itemqty productquantity quantitypurchased menge kwmeng lfimg",
        "pickquantity pickqty qtypicked pickedqty", "pcs pieces units eaches anzahl"},
       4,
       "qty quantit menge",
       "return refund cancel onhand stock avail backorder packqty packquantity perpack caseqty total minimum "
       "price cost weight year"},
      {{"release releasetime releases", "releasedate released releasedat datereleased",
        ("orderdatetime ordertimestamp orderdate orderedat orderedon dateordered ordereddate dateoforder "
         "orderplaced purchasedate orderpurchasetimestamp saledate auftragsdatum bestelldatum datecommande"),
        ("createdat created createddate creationdate createdon datecreated ordercreated erdat dateadd "
         "createdtime createdatetime createddatetime createddateandtime createdate receiveddate"),
        "invoicedate transactiondate documentdate docdate postingdate pickdate", "datetime timestamp",
        "date datum", "ordertime time"},
       8,
       "",
       "birth expir"},
      {{"due duetime dues",
        "duedate duedatetime dueat dueby deadline cutoff cutofftime shipby shipbydate latestshipdate "
        "shippinglimitdate",
        "requiredshipdate requireddate promiseddate requestedshipdate expectedshipmentdate",
        "deliverydate requesteddeliverydate lieferdatum datelivraison"},
       3,
       "due cutoff deadline shipby dispatchby despatchby required promise",
       "pay paid invoice amount balance"},
  }};
  return names[field];
}

bool is_among(std::string_view letters, std::string_view names) {
  return std::ranges::any_of(words(names), [&](std::string_view name) {
    if (!name.ends_with('*')) return letters == name;
    name.remove_suffix(1);
    return letters.starts_with(name) &&
           std::ranges::count(words(kNumberWords), letters.substr(name.size())) > 0;
  });
}

}  // namespace

/// A name also counts without a remark in brackets, and without a path in front, as in "Order Lines/Product".
std::optional<NameRank> rank_of_name(std::string_view name, OrderField field) {
  const FieldNames& names = names_of(field);
  const std::string_view plain = name.substr(0, name.find('('));
  const std::string_view last = plain.substr(std::max(plain.find_last_of("/.:") + 1, plain.rfind("- ") + 1));
  const std::array spellings = {letters_of(name), letters_of(plain), letters_of(last)};
  for (std::size_t line = 0; line < names.by_rank.size(); ++line) {
    for (std::size_t spelling = 0; spelling < spellings.size(); ++spelling) {
      if (is_among(spellings[spelling], names.by_rank[line]))
        return NameRank{static_cast<int>(std::max<std::size_t>(line, spelling == 0 ? 0 : 1)),
                        line >= names.first_vague};
    }
  }
  if (!mentions(name, names.parts) || rules_out(name, field)) return std::nullopt;
  return NameRank{static_cast<int>(names.by_rank.size()), true};
}

bool rules_out(std::string_view name, OrderField field) {
  return mentions(name, names_of(field).contrary_parts);
}

}  // namespace kinofleet
