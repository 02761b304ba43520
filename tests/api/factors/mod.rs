//! Factors of power series, and branches of plane curves.

mod curves;
mod factoring;
mod germs;
mod integrality;
mod intersections;
mod lagrange;
mod localized;
mod norms;
mod projective;
mod true_series;
