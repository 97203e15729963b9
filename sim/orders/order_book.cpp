#include "kinofleet/sim/orders/order_book.hpp"

#include <utility>

namespace kinofleet {

OrderBook::OrderBook(Warehouse& warehouse, const Goods& goods, Demand demand, OrderTally& tally,
                     Listener on_intake)
    : warehouse_(warehouse),
      limit_(goods.backlog),
      demand_(std::move(demand)),
      tally_(tally),
      on_intake_(std::move(on_intake)),
      spare_(goods.skus.size()) {
  warehouse.wanted_by.resize(goods.skus.size());
  for (const Lot& lot : goods.stock) spare_[lot.sku] += lot.units;
  if (!demand_.is_standing) next_ = demand_.next(0);
}

void OrderBook::release(Order order) {
  const std::int64_t number = order.number = std::ssize(tally_.records);
  OrderRecord& record = tally_.records.emplace_back(OrderRecord{order.name, order.release, order.due});
  record.lines = static_cast<int>(order.lines.size());
  for (const Order::Line& line : order.lines) record.units += line.units;
  released_.emplace_hint(released_.end(), number, std::move(order));
}

void OrderBook::release_until_now() {
  for (; next_ && next_->release <= warehouse_.now; next_ = demand_.next(warehouse_.now))
    release(std::move(*next_));
}

/// Checks a released order against the stock.
void OrderBook::take_in(std::int64_t number) {
  on_intake_(released_.at(number));
  cover_or_set_aside(std::move(released_.extract(number).mapped()));
}

/// Moves a covered order into the backlog.
void OrderBook::offer(std::int64_t number) {
  Order& order = warehouse_.backlog.insert(covered_.extract(number)).position->second;
  order.offered = warehouse_.now;
  for (const Order::Line& line : order.lines) warehouse_.wanted_by[line.sku].push_back(&order);
}

void OrderBook::refill() {
  release_until_now();
  while (warehouse_.backlog.size() < limit_) {
    if (!covered_.empty()) {
      offer(covered_.begin()->first);
      continue;
    }
    // Once stock has run out, a standing demand would otherwise make orders without end.
    if (demand_.is_standing && short_of_stock_.size() >= limit_ + opened_) return;
    if (auto made = demand_.is_standing ? demand_.next(warehouse_.now) : std::nullopt)
      release(std::move(*made));
    if (released_.empty()) return;
    take_in(released_.begin()->first);
  }
}

Time OrderBook::next_release() const {
  return next_ && warehouse_.backlog.size() < limit_ ? next_->release : kForever;
}

void OrderBook::cover_or_set_aside(Order order) {
  for (const Order::Line& line : order.lines) {
    if (const int sku = line.sku; line.units > spare_[sku])
      return void(short_of_stock_.emplace(sku, std::move(order)));
  }
  for (const Order::Line& line : order.lines) spare_[line.sku] -= line.units;
  const std::int64_t number = order.number;
  covered_.emplace(number, std::move(order));
}

std::vector<Order*> OrderBook::orders_with_due_times() {
  std::vector<Order*> found;
  for (auto* orders : {&warehouse_.backlog, &covered_, &released_}) {
    for (auto& [number, order] : *orders) {
      if (order.due < kForever) found.push_back(&order);
    }
  }
  return found;
}

void OrderBook::put_forward(std::span<const std::int64_t> numbers) {
  for (const std::int64_t number : numbers) {
    if (!released_.contains(number) && !covered_.contains(number)) continue;
    const auto latest = std::ranges::max_element(
        warehouse_.backlog, {}, [](const auto& each) { return std::pair(each.second.due, each.first); });
    const bool is_full = warehouse_.backlog.size() >= limit_;
    if (is_full && latest->second.due <= tally_.records[number].due) return;
    if (released_.contains(number)) take_in(number);
    if (!covered_.contains(number)) continue;
    if (is_full) {
      const std::int64_t displaced = latest->first;
      covered_.emplace(displaced, withdraw(displaced));
    }
    offer(number);
  }
}

Order OrderBook::take(std::int64_t number) {
  ++opened_;
  return withdraw(number);
}

Order OrderBook::withdraw(std::int64_t number) {
  auto node = warehouse_.backlog.extract(number);
  for (const Order::Line& line : node.mapped().lines)
    std::erase(warehouse_.wanted_by[line.sku], &node.mapped());
  return std::move(node.mapped());
}

void OrderBook::gain_stock(int sku, int units) {
  spare_[sku] += units;
  std::vector<Order> orders;
  while (auto node = short_of_stock_.extract(sku)) orders.push_back(std::move(node.mapped()));
  std::ranges::sort(orders, {}, &Order::number);
  for (Order& order : orders) cover_or_set_aside(std::move(order));
}

/// All orders that were covered are checked again, oldest first.
void OrderBook::lose_stock(std::span<const Lot> lots) {
  for (const Lot& lot : lots) spare_[lot.sku] -= lot.units;
  covered_.merge(warehouse_.backlog);
  for (const auto& [number, order] : covered_) {
    for (const Order::Line& line : order.lines) {
      spare_[line.sku] += line.units;
      warehouse_.wanted_by[line.sku].clear();
    }
  }
  for (auto& [number, order] : std::exchange(covered_, {})) cover_or_set_aside(std::move(order));
}

void OrderBook::close() {
  release_until_now();
  for (const auto& [sku, order] : short_of_stock_) tally_.records[order.number].lacks = sku;
  tally_.waiting_for_stock = std::ssize(short_of_stock_);
  tally_.queued = std::ssize(warehouse_.backlog) + std::ssize(covered_) + std::ssize(released_);
  tally_.is_standing = demand_.is_standing;
  tally_.is_listed = demand_.count.has_value();
  tally_.released_after_end = demand_.count ? *demand_.count - std::ssize(tally_.records) : 0;
}

}  // namespace kinofleet
