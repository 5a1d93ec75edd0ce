"""Files in. Each reader returns plain values or raises InputError."""
