//! The measures that are averages over members, from their definitions. Without `shares`, the
//! members count equally.

use super::distance;

fn share(shares: Option<&[f64]>, count: usize, i: usize) -> f64 {
    shares.map_or(1.0 / count as f64, |shares| shares[i])
}

pub fn mpd(members: &[&[f64]], shares: Option<&[f64]>) -> f64 {
    let s = members.len();
    let weight = |i: usize, j: usize| shares.map_or(1.0 / (s * (s - 1)) as f64, |f| f[i] * f[j]);
    (0..s)
        .map(|i| (0..s).map(|j| weight(i, j) * distance(members[i], members[j])).sum::<f64>())
        .sum()
}

pub fn mntd(members: &[&[f64]], shares: Option<&[f64]>) -> f64 {
    let s = members.len();
    let nearest = |i| {
        (0..s)
            .filter(|&j| j != i)
            .map(|j| distance(members[i], members[j]))
            .fold(f64::MAX, f64::min)
    };
    (0..s).map(|i| share(shares, s, i) * nearest(i)).sum()
}

/// The mean of the members' distances to their centroid, each raised to `power`.
pub fn around_centroid(members: &[&[f64]], shares: Option<&[f64]>, power: i32) -> f64 {
    let s = members.len();
    let offset = |i: usize, axis: usize| {
        (0..s).map(|j| share(shares, s, j) * (members[i][axis] - members[j][axis])).sum::<f64>()
    };
    let length = |i| (0..members[0].len()).map(|axis| offset(i, axis).powi(2)).sum::<f64>().sqrt();
    (0..s).map(|i| share(shares, s, i) * length(i).powi(power)).sum()
}

pub fn centroid(members: &[&[f64]], shares: Option<&[f64]>) -> f64 {
    around_centroid(members, shares, 2)
}
