// Every tuning number of the presolve. None has a unit: each is a count or a share of like terms.
#pragma once

namespace powereq::qp::tuning {

/// A sum below this share of its terms is zero. That is above the rounding of a chain of
/// reductions, and below what the check of a certificate can see.
inline constexpr double presolve_noise = 1e-13;
/// An entry below this share of the largest in its row, in natural units, and of the largest in its
/// column stands for zero. It is well within the tolerance, yet could force its variable to a
/// bound.
inline constexpr double noise_entry = 1e-10;
/// A pivot is at least this share of the largest entry in its row, in natural units. Errors in the
/// reduced solution grow by the inverse when the variable is restored.
inline constexpr double least_substitution_pivot = 1e-2;
/// The fill of a substitution is counted only if it changes at most this many entries. A larger
/// one hardly ever overlaps enough.
inline constexpr int largest_counted_substitution = 64;
/// A row or column of more entries is read only so many times in a sweep. Otherwise each step along
/// a chain would read it again, and the time would be quadratic.
inline constexpr int long_line = 32, readings_of_long_line = 8;
/// Bounds are inferred from rows of up to this many entries, in so many passes. Longer rows and
/// further passes seldom imply anything that makes another row redundant.
inline constexpr int longest_implying_row = 8, implied_bound_passes = 2;
/// Rounds end after this many, or when one removes less than this share of the rows and columns. A
/// round costs a fraction of an iteration.
inline constexpr int most_presolve_rounds = 8;
inline constexpr double least_round_gain = 5e-3;
/// A presolve that removes less than this share of the rows and columns does not repay a second
/// copy of the problem.
inline constexpr double least_presolve_gain = 2e-2;

}  // namespace powereq::qp::tuning
