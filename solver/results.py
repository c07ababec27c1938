"""A solution as the bytes of a file."""

from solver.running.result_files import to_csv, to_json, to_mat, to_npz

__all__ = ["to_csv", "to_json", "to_mat", "to_npz"]
