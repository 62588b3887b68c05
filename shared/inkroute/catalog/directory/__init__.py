"""What mail is routed by: senders, samples, lists, departments, rules and what was learnt."""
