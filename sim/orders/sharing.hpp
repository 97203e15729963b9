#pragma once

namespace kinofleet {

struct Store;

/// Lets each station that is running out of work take lines from an order that may be shared, the most
/// pressing first. That beats cutting orders to size at their release, as it goes by how the work has turned
/// out.
void share_large_orders(Store& store);

}  // namespace kinofleet
