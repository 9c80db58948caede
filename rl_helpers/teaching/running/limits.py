"""What one submission may use. Time is processor time, so that a busy machine fails nobody."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    statement_seconds: float = 15
    """A statement of a cell is interrupted after this, and the notebook goes on."""
    cell_seconds: float = 40
    check_seconds: float = 90
    """These two end the process. A check stops an ordinary endless loop by itself, much sooner."""
    explanation_seconds: float = 4
    """For a wrong answer's check and the search for its cause."""
    waiting_factor: float = 3
    """Code that waits, and uses no processor, gets this many times as long by the clock."""
    submission_seconds: float = 900
    """By the clock, with all restarts. What is unchecked by then is left to a person."""
    memory_bytes: int = 2_000_000_000
    address_bytes: int = 0
    """No more than this can be asked for, however quickly. The default is twice the memory."""
    disk_bytes: int = 100_000_000
    processes: int = 32
    kept_characters: int = 5_000
    """Of what a cell prints."""
