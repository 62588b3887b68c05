"""Each document on its way: its pages, steps, decisions and deliveries."""
