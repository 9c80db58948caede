"""Explaining a wrong answer: its name, its line, its moment and its symptom. No mark rests here."""
