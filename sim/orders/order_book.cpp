#include "kinofleet/sim/orders/order_book.hpp"

#include <utility>

#include "kinofleet/sim/orders/store.hpp"

namespace kinofleet {

OrderBook::OrderBook(Store& store)
    : store_(store),
      warehouse_(store.warehouse),
      limit_(store.setup.goods.backlog),
      tally_(store.tally),
      own_(store.book) {}

void OrderBook::set_up() {
  const Goods& goods = store_.setup.goods;
  own_.spare.resize(goods.skus.size());
  warehouse_.wanted_by.resize(goods.skus.size());
  for (const Lot& lot : goods.stock) own_.spare[lot.sku] += lot.units;
  if (!own_.demand.is_standing) own_.next = own_.demand.next(0);
}

void OrderBook::release(Order order) {
  const std::int64_t number = order.number = std::ssize(tally_.records);
  OrderRecord& record = tally_.records.emplace_back(OrderRecord{order.name, order.release, order.due});
  record.lines = static_cast<int>(order.lines.size());
  for (const Order::Line& line : order.lines) {
    record.units += line.units;
    order.work += warehouse_.work_for(line.units);
  }
  order.open_lines = record.lines;
  record.work = order.work + store_.setup.goods.times.mean_for(0, 0, 1);
  order.may_be_shared = record.work > store_.setup.goods.split;
  own_.released.emplace_hint(own_.released.end(), number, std::move(order));
}

void OrderBook::release_until_now() {
  for (; own_.next && own_.next->release <= warehouse_.now; own_.next = own_.demand.next(warehouse_.now))
    release(std::move(*own_.next));
}

/// Checks a released order against the stock.
void OrderBook::take_in(std::int64_t number) {
  Restocking(store_).note_order(own_.released.at(number));
  cover_or_set_aside(std::move(own_.released.extract(number).mapped()));
}

/// Moves a covered order into the backlog.
void OrderBook::offer(std::int64_t number) {
  Order& order = warehouse_.backlog.insert(own_.covered.extract(number)).position->second;
  order.offered = warehouse_.now;
  for (const Order::Line& line : order.lines) warehouse_.wanted_by[line.sku].push_back(&order);
}

void OrderBook::refill() {
  release_until_now();
  while (warehouse_.backlog.size() < limit_) {
    if (!own_.covered.empty()) {
      offer(own_.covered.begin()->first);
      continue;
    }
    // Once stock has run out, a standing demand would otherwise make orders without end.
    if (own_.demand.is_standing && own_.short_of_stock.size() >= limit_ + own_.opened) return;
    if (auto made = own_.demand.is_standing ? own_.demand.next(warehouse_.now) : std::nullopt)
      release(std::move(*made));
    if (own_.released.empty()) return;
    take_in(own_.released.begin()->first);
  }
}

Time OrderBook::next_release() const {
  return own_.next && warehouse_.backlog.size() < limit_ ? own_.next->release : kForever;
}

void OrderBook::cover_or_set_aside(Order order) {
  for (const Order::Line& line : order.lines) {
    if (const int sku = line.sku; line.units > own_.spare[sku])
      return void(own_.short_of_stock.emplace(sku, std::move(order)));
  }
  for (const Order::Line& line : order.lines) own_.spare[line.sku] -= line.units;
  const std::int64_t number = order.number;
  own_.covered.emplace(number, std::move(order));
}

std::vector<Order*> OrderBook::orders_with_due_times() {
  std::vector<Order*> found;
  for (auto* orders : {&warehouse_.backlog, &own_.covered, &own_.released}) {
    for (auto& [number, order] : *orders) {
      if (order.due < kForever) found.push_back(&order);
    }
  }
  return found;
}

void OrderBook::put_forward(std::span<const std::int64_t> numbers) {
  for (const std::int64_t number : numbers) {
    if (!own_.released.contains(number) && !own_.covered.contains(number)) continue;
    const auto latest = std::ranges::max_element(
        warehouse_.backlog, {}, [](const auto& each) { return std::pair(each.second.due, each.first); });
    const bool is_full = warehouse_.backlog.size() >= limit_;
    if (is_full && latest->second.due <= tally_.records[number].due) return;
    if (own_.released.contains(number)) take_in(number);
    if (!own_.covered.contains(number)) continue;
    if (is_full) {
      const std::int64_t displaced = latest->first;
      own_.covered.emplace(displaced, withdraw(displaced));
    }
    offer(number);
  }
}

Order OrderBook::take(std::int64_t number) {
  ++own_.opened;
  return withdraw(number);
}

Order OrderBook::withdraw(std::int64_t number) {
  auto node = warehouse_.backlog.extract(number);
  for (const Order::Line& line : node.mapped().lines)
    std::erase(warehouse_.wanted_by[line.sku], &node.mapped());
  return std::move(node.mapped());
}

void OrderBook::gain_stock(int sku, int units) {
  own_.spare[sku] += units;
  std::vector<Order> orders;
  while (auto node = own_.short_of_stock.extract(sku)) orders.push_back(std::move(node.mapped()));
  std::ranges::sort(orders, {}, &Order::number);
  for (Order& order : orders) cover_or_set_aside(std::move(order));
}

/// All orders that were covered are checked again, oldest first.
void OrderBook::lose_stock(std::span<const Lot> lots) {
  for (const Lot& lot : lots) own_.spare[lot.sku] -= lot.units;
  own_.covered.merge(warehouse_.backlog);
  for (const auto& [number, order] : own_.covered) {
    for (const Order::Line& line : order.lines) {
      own_.spare[line.sku] += line.units;
      warehouse_.wanted_by[line.sku].clear();
    }
  }
  for (auto& [number, order] : std::exchange(own_.covered, {})) cover_or_set_aside(std::move(order));
}

void OrderBook::close() {
  release_until_now();
  for (const auto& [sku, order] : own_.short_of_stock) tally_.records[order.number].lacks = sku;
  tally_.waiting_for_stock = std::ssize(own_.short_of_stock);
  tally_.queued = std::ssize(warehouse_.backlog) + std::ssize(own_.covered) + std::ssize(own_.released);
  tally_.is_standing = own_.demand.is_standing;
  tally_.is_listed = own_.demand.count.has_value();
  tally_.released_after_end = own_.demand.count ? *own_.demand.count - std::ssize(tally_.records) : 0;
}

}  // namespace kinofleet
