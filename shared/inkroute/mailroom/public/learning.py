"""Learning from sorted mail, and trying the routing on it."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from inkroute.catalog.directory.learnt import Version
from inkroute.errors import InputError
from inkroute.mailroom.public.base import ACTOR, Base
from inkroute.mailroom.rules import learning
from inkroute.mailroom.sorted.folders import Archive
from inkroute.routing import parse_rules

if TYPE_CHECKING:
    from inkroute.mailroom.sorted.trial_results import Trial


class LearningMethods(Base):
    def learn(
        self, folder: str | os.PathLike[str] | None = None, *, precision: float | None = None
    ) -> Version:
        """Learn the senders and the routing from mail at `folder/<department>/`, and from reviewers.

        It is put in force where it is right at least `precision` of the time. Each file that is left out
        gives a warning. The files are read in this process alone.
        """
        from inkroute.mailroom.sorted import reading as sorted_reading

        if precision is not None:
            learning.checked_precision(precision)
        if folder is not None:
            archive = Archive.at(self._services, Path(folder))
            files, left_out = sorted_reading.files_to_read(self._services, archive)
            for file in files:
                try:
                    sorted_reading.add_sorted(self._services, file, archive.department(file))
                except InputError as error:
                    left_out[file] = str(error)
            for file, why in left_out.items():
                warnings.warn(f"{file} is left out: {why}", stacklevel=2)
        return self._changed(learning.learn(self._services, ACTOR, precision))

    def roll_back_learning(self) -> Version | None:
        """Undo the last `learn`, with the senders that it found. Gives the version that is then in force."""
        return self._changed(learning.roll_back(self._services, ACTOR))

    def trial(
        self,
        folder: str | os.PathLike[str],
        *,
        rules: str | None = None,
        setup: str | os.PathLike[str] | None = None,
        report: str | os.PathLike[str] | None = None,
    ) -> "Trial":
        """Route mail at `folder/<department>/`, storing nothing, and compare with its folders.

        A candidate is a rules file's text, or a `setup`: an exported file or another home. `report` is
        where to write an HTML page.
        """
        from inkroute.mailroom.sorted.trial import sides_of, try_file
        from inkroute.mailroom.sorted.trial_report import write_report
        from inkroute.mailroom.sorted.trial_results import Trial

        given = None if rules is None else parse_rules(rules)
        with sides_of(self._services, Path(folder), given, Path(setup) if setup else None) as sides:
            files, loose = sides[0][1].archive.files()
            trial = Trial.of([try_file(*side, file) for side in sides] for file in files)
        for file in loose:
            warnings.warn(f"{file} is left out: it is in no department's folder", stacklevel=2)
        if report:
            write_report(trial, Path(folder), self._services.settings.error_target, Path(report))
        return trial
