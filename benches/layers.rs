//! Criterion benchmarks, one group for each layer.
//!
//!     cargo bench --bench layers

mod jobs;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use std::time::Duration;

const GROUPS: &[(&str, &[(&str, usize)])] = &[
    (
        "kernel",
        &[
            ("product", 8000),
            ("product", 200_000),
            ("product", 2_000_000),
            ("division", 200_000),
            ("int-gcd", 20_000),
            ("to-decimal", 200_000),
            ("from-decimal", 200_000),
        ],
    ),
    (
        "series",
        &[
            ("offline-product", 1 << 16),
            ("online-product", 1 << 16),
            ("catalan-modular", 1 << 16),
            ("implicit", 1 << 14),
            ("rooted-trees", 1 << 14),
            ("reversion", 10_000),
            ("exp-dense", 300),
        ],
    ),
    (
        "bulk",
        &[
            ("mod-inverse", 1 << 16),
            ("mod-exp", 1 << 16),
            ("mod-compose", 10_000),
            ("q-bell", 500),
            ("q-involutions", 2000),
            ("z-partitions", 10_000),
            ("z-tau", 1 << 16),
        ],
    ),
    (
        "equations",
        &[
            ("catalan-equation", 5000),
            ("far-motzkin", 100_000),
            ("far-motzkin-modular", 100_000_000),
            ("far-fraction", 1000),
        ],
    ),
    ("padic", &[("sqrt2", 1000), ("sqrt2", 250_000)]),
    (
        "om",
        &[
            ("local-1", 400),
            ("local-2", 3000),
            ("local-3", 300),
            ("local-4", 200),
            ("local-5", 400),
            ("local-6", 1000),
        ],
    ),
    ("preparation", &[("prepare", 500)]),
    (
        "normal-forms",
        &[
            ("quartic", 32_768),
            ("many", 1000),
            ("true-series", 1000),
            ("over-gf101", 1000),
            ("over-gaussian", 1000),
        ],
    ),
    ("polynomials", &[("factor-random", 100), ("swinnerton-dyer", 64), ("plane-wide", 0)]),
    ("curves", &[("curve-cases", 0), ("curve-contact", 0), ("curve-g5", 0), ("puiseux", 100)]),
];

fn layers(criterion: &mut Criterion) {
    for (layer, list) in GROUPS {
        let mut group = criterion.benchmark_group(*layer);
        group
            .sample_size(10)
            .warm_up_time(Duration::from_millis(300))
            .measurement_time(Duration::from_secs(2));
        for &(name, size) in *list {
            let work = jobs::work(name, size).expect("the input is valid");
            group.bench_function(BenchmarkId::new(name, size), |bencher| {
                bencher.iter(|| work().expect("the job succeeds"))
            });
        }
        group.finish();
    }
}

criterion_group!(benches, layers);
criterion_main!(benches);
