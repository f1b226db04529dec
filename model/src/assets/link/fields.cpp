// The columns of the links file.
#include "assets/interface/asset_file.hpp"
#include "assets/link/links.hpp"

namespace powereq {
namespace {

std::vector<Field<Link>> link_columns() {
  using namespace checks;
  return {
      name_field<Link>("link|line|interconnector"),
      owner_field<Link>(),
      {.name = "from",
       .member = &Link::from,
       .meaning = "one of the zones",
       .required = true,
       .synonyms = "from(zone|bus|node|area)|bus0|origin|source"},
      {.name = "to",
       .member = &Link::to,
       .meaning = "another",
       .required = true,
       .synonyms = "to(zone|bus|node|area)|bus1|destination|target"},
      {.name = "capacity_mw",
       .member = &Link::capacity_mw,
       .meaning = "the most that can be sent from `from`",
       .unit = "MW",
       .range = not_negative,
       .required = true,
       .measure = "MW",
       .synonyms = "(forward|transfer|max)?capacity|ntc|pnom|:",
       .hint = "capacit|_ntc_"},
      {.name = "reverse_mw",
       .member = &Link::reverse_mw,
       .meaning = "the most that can be sent from `to`",
       .unit = "MW",
       .range = not_negative,
       .if_absent = "`capacity_mw`",
       .measure = "MW",
       .relative_to = "capacity_mw",
       .synonyms = "(reverse|backward)(capacity|ntc)?|(capacity|ntc)(reverse|backward)",
       .hint = "reverse|back"},
      {.name = "loss",
       .member = &Link::loss,
       .meaning = "the share of what is sent that does not arrive",
       .range = fraction,
       .measure = "fraction",
       .synonyms = "(line|transmission)?loss(es)?(factor|rate)?",
       .hint = "loss"},
      variable_cost_field<Link>("the cost of sending, either way",
                                "|marginalcost|tariff|(wheeling|hurdle)(charge|cost|rate)?"),
      profile_field<Link>(),
      availability_field<Link>(),
  };
}

}  // namespace

const Fields<Link>& link_fields() {
  static const Fields<Link> fields = {
      .key = "links",
      .noun = "link",
      .columns = link_columns(),
      .series = {availability_series<Link>(), variable_cost_series<Link>()},
      .other_columns = {{.name = "efficiency", .range = checks::fraction, .measure = "fraction"}}};
  return fields;
}

void Links::read(const input::Node& scenario, input::Sources& sources, input::Roster& roster,
                 Market& market) const {
  const input::Node* key = scenario.at("fleet").find(link_fields().key);
  if (key == nullptr) return;
  if (market.zones.empty())
    key->fail("links join zones, and there are none; add a [zone.NAME] for each");
  input::AssetFile file(*key, link_fields(), sources);
  file.check_layout();
  file.read_rows(link_fields(), market.links, roster, [&](int row, Link& link) {
    link.owner = file.owner(row);
    link.from = file.zone(row, "from");
    link.to = file.zone(row, "to");
    file.read_numbers(row, link_fields(), link);
    if (!file.has_cell(row, "loss"))
      link.loss = 1 - file.optional_number(row, "efficiency").value_or(1);
  });
}

void Links::validate_rest(const Market& market, const Link& link, const std::string& place) const {
  checks::zone(market, link.from, place + "from");
  checks::zone(market, link.to, place + "to");
  if (link.from == link.to) checks::refuse(place + "to", "a link must join two different zones");
}

}  // namespace powereq
