"""Mail that is sorted into folders: reading it, finding its senders, and trying the routing on it."""
