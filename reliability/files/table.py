"""The one reader of users' tables."""
from pathlib import Path
import numpy as np
from reliability.errors import InputError, suggest

class DataTable:
    def __init__(self, path, frame, rows):
        self.path, self._f, self.rows, self.names, self.notes = path, frame, rows, tuple(frame.columns), []
    def __len__(self): return len(self.rows)
    def has(self, name): return name.strip().lower() in [n.lower() for n in self.names]
    def find(self, name):
        for n in self.names:
            if n.lower() == name.strip().lower(): return n
        raise InputError(f"{self.path} has no column {name!r}. {suggest(name, self.names)}")
    def unit(self, name): return ""
    def percent(self, name): return False
    def text(self, name): return list(self._f[self.find(name)])
    def numbers(self, name, *, missing="refuse"):
        import pandas as pd
        v = pd.to_numeric(self._f[self.find(name)], errors="coerce").to_numpy(float, copy=True)
        if missing == "refuse" and np.isnan(v).any():
            raise InputError(f"{self.where(int(np.isnan(v).argmax()), name)}: not a number.")
        return v
    seconds = numbers
    @property
    def numeric(self): return tuple(n for n in self.names if np.isfinite(self.numbers(n, missing="nan")).mean() > .5)
    def column(self, name):
        if name is not None: return self.find(name)
        if len(self.numeric) == 1: return self.numeric[0]
        raise InputError(f"Choose with --column: {', '.join(self.numeric)}.")
    def where(self, index, name): return f"{self.path}, row {self.rows[index]}, column {self.find(name)!r}"
    def select(self, mask): return DataTable(self.path, self._f[mask], self.rows[mask])

def read_table(path, *, sheet=None, encoding=None, decimal=None):
    import pandas as pd
    f = pd.read_csv(path, dtype=str, keep_default_na=False, encoding=encoding or "utf-8-sig")
    return DataTable(Path(path), f, np.arange(len(f)) + 2)
