//! The constructors that a saved file may name. The names and the arguments are part of the format, and never change.

/// What a constructor needs of its ring. Unless that is nothing, the ring is its first argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// Any ring will do.
    Series,
    /// No ring is involved.
    Expression,
    /// A ring that text can be read over.
    Reader,
    /// A principal ideal domain, or a completion of one.
    Domain,
    /// A field.
    Field,
    /// Q_p.
    Padic,
    /// An extension of Q_p.
    Local,
    /// Q\[t\], or its completion.
    Curve,
}

macro_rules! constructors {
    ($($family:ident { $($variant:ident = $name:literal,)+ })+) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Constructor {
            /// An entry of a list.
            Part,
            $($($variant,)+)+
        }

        impl Constructor {
            const ALL: &[(Constructor, Family, &str)] =
                &[$($((Constructor::$variant, Family::$family, $name),)+)+];
        }
    };
}

constructors! {
    Series {
        Polynomial = "series.polynomial",
        Truncated = "series.truncated",
        Failed = "series.failed",
        Sum = "series.sum",
        Difference = "series.difference",
        Negative = "series.negative",
        Product = "series.product",
        Quotient = "series.quotient",
        Power = "series.power",
        Shift = "series.shift",
        Tail = "series.tail",
        Inflation = "series.inflation",
        Deflation = "series.deflation",
        Derivative = "series.derivative",
        Integral = "series.integral",
        PuiseuxIntegral = "series.puiseux_integral",
        Composition = "series.composition",
        AtPole = "series.at_pole",
        Function = "series.function",
        Hadamard = "series.hadamard",
        DirichletProduct = "series.dirichlet_product",
        Dirichlet = "series.dirichlet",
        Hypergeometric = "series.hypergeometric",
        Polylog = "series.polylog",
        Euler = "series.euler",
        Theta = "series.theta",
        Pochhammer = "series.q_pochhammer",
        Recurrence = "series.recurrence",
        Recursive = "series.recursive",
        Implicit = "series.implicit",
        PartialDerivative = "several.derivative",
        PartialIntegral = "several.integral",
        Substitution = "several.substitution",
        Column = "several.column",
        Outer = "several.composition",
        Diagonal = "several.diagonal",
        OnAxis = "several.on_axis",
        OfAxis = "several.of_axis",
        Regrading = "several.regrading",
        Reduction = "several.reduction",
        Rescaling = "several.rescaling",
        ParameterDerivative = "parameter.derivative",
        ParameterIntegral = "parameter.integral",
        ParameterCoefficient = "parameter.coefficient",
        ParameterSubstitution = "parameter.substitution",
    }
    Expression {
        Parse = "text.parse",
        File = "text.file",
        Initial = "text.initial",
        Variable = "text.variable",
        Center = "text.center",
        Order = "text.order",
    }
    Reader {
        ReadSeveral = "several.read",
        ReadSeries = "text.series",
    }
    Domain {
        Exact = "adic.exact",
        BigO = "adic.big_o",
        AdicFailed = "adic.failed",
        Products = "adic.products",
        Convolution = "adic.convolution",
        Better = "adic.better",
        Inverse = "adic.inverse",
        AdicPower = "adic.power",
        Root = "adic.root",
        AdicFunction = "adic.function",
        AdicPolylog = "adic.polylog",
        AdicHypergeometric = "adic.hypergeometric",
        Evaluation = "adic.evaluation",
        Inclusion = "adic.inclusion",
        Coefficient = "adic.coefficient",
        ReadElement = "adic.read",
        AdicRecursive = "adic.recursive",
        FixedPoint = "adic.fixed_point",
        Embed = "adic.embed",
        LFunction = "adic.l_function",
        HenselRoot = "local.hensel_root",
        HenselFactors = "local.hensel_factors",
        LocalFactors = "local.factor",
        LocalRoots = "local.roots",
        CompletedFactors = "local.factor_completed",
        CompletedRoots = "local.roots_completed",
        Preparation = "weierstrass.preparation",
        Division = "weierstrass.division",
        PreparedFactors = "weierstrass.factors",
        Factorization = "factor.factorization",
        Shortened = "factor.shortened",
        Unit = "factor.unit",
        Weierstrass = "factor.weierstrass",
        WithWeierstrass = "factor.with_weierstrass_polynomial",
        Gcd = "factor.gcd",
        Residues = "factor.residues",
        Bounded = "adic.bounded",
        Translation = "adic.translation",
        Resultant = "adic.resultant",
        Zeta = "adic.zeta",
        Disc = "weierstrass.disc",
        DiscDivision = "weierstrass.disc_division",
        DiscFactors = "weierstrass.disc_factors",
        PreparationAtPrime = "several.preparation",
        DivisionAtPrime = "several.division",
    }
    Padic {
        EmbedRational = "padic.embed_rational",
        Gamma = "padic.gamma",
        RationalFactors = "padic.factor_rational",
        AdjoinRoot = "padic.adjoin_root",
        RootFormula = "padic.root_formula",
        SeriesRoot = "padic.series_root",
        ExplicitFactors = "padic.explicit_factorization",
        ReadPadicSeries = "padic.read_series",
        ReadPadicPolynomial = "padic.read_polynomial",
    }
    Field {
        SeveralFactors = "several.factorization",
    }
    Local {
        Coordinates = "extension.coordinates",
        Norm = "extension.norm",
        Trace = "extension.trace",
        RelativeNorm = "extension.relative_norm",
        RelativeTrace = "extension.relative_trace",
        Mapped = "extension.image",
    }
    Curve {
        Expansions = "curve.puiseux",
        ExpansionsOfSeries = "curve.puiseux_of_series",
    }
}

/// The name of [`Constructor::Part`].
pub const PART: &str = "part";

impl Constructor {
    pub fn name(self) -> &'static str {
        (self as usize).checked_sub(1).map_or(PART, |place| Constructor::ALL[place].2)
    }

    pub fn named(name: &str) -> Option<(Constructor, Family)> {
        Constructor::ALL.iter().find(|entry| entry.2 == name).map(|entry| (entry.0, entry.1))
    }
}
