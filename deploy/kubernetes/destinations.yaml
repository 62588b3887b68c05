# Where each department's mail is sent: see docs/delivery.md. Changes need no restart.
destinations: {}
