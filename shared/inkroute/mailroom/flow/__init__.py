"""Mail on its way: from submission through the page steps to a route."""
