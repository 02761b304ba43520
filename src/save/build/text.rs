//! The constructors of expressions, and of what is read from them.

use super::{Object, misfit};
use crate::curve::Center;
use crate::engine::recipe::{Constructor, Item};
use crate::error::Result;
use crate::text::reading::Extent;
use crate::text::{Expression, FileOptions, Limits, ReadableRing, Tail};

impl Item {
    pub(super) fn to_expression(&self) -> Result<&Expression> {
        self.to_object("an expression")
    }

    pub(super) fn to_center(&self) -> Result<Center> {
        Ok(self.optional(Item::to_rational)?.map_or(Center::Infinity, Center::Point))
    }

    fn to_limits(&self) -> Result<Limits> {
        let all = self.each(Item::to_number)?.try_into();
        all.map(Limits::of_all).map_err(|_| misfit(Constructor::Parse))
    }
}

pub fn expression(constructor: Constructor, arguments: &[Item]) -> Result<Item> {
    let earlier = |item: &Item| item.to_expression().cloned();
    let made = match (constructor, arguments) {
        (Constructor::Parse, [text, definitions, limits]) => Expression::parse(
            text.to_text()?,
            &definitions.each(Item::to_text)?,
            &limits.to_limits()?,
        )?,
        (Constructor::File, [Item::Bytes(bytes), column, is_exact, limits]) => {
            let mut options = FileOptions::new().with_limits(limits.to_limits()?);
            if let Some(column) = column.optional(Item::to_text)? {
                options = options.with_column(column);
            }
            if let Some(is_exact) = is_exact.optional(Item::to_flag)? {
                options = options.with_tail(if is_exact { Tail::Zero } else { Tail::Unknown });
            }
            Expression::from_file(bytes, &options)?
        }
        (Constructor::Initial, [base, text]) => earlier(base)?.with_initial(text.to_text()?)?,
        (Constructor::Variable, [base, name]) => earlier(base)?.with_variable(name.to_text()?),
        (Constructor::Center, [base, center]) => earlier(base)?.with_center(center.to_center()?),
        (Constructor::Order, [base, text]) => earlier(base)?.with_order(text.to_text()?)?,
        _ => return Err(misfit(constructor)),
    };
    Ok(Object(made).into())
}

pub fn read(constructor: Constructor, ring: &ReadableRing, arguments: &[Item]) -> Result<Item> {
    if let (Constructor::ReadSeveral, [expression, forms]) = (constructor, arguments) {
        return Ok((&expression.to_expression()?.read_several(ring, forms.to_forms()?)?).into());
    }
    let (Constructor::ReadSeries, [expression, extent, layout]) = (constructor, arguments) else {
        return Err(misfit(constructor));
    };
    if extent.to_text()? == "dirichlet" {
        return layout.laying_out(&expression.to_expression()?.read_dirichlet(ring)?.into());
    }
    let extent = match extent.to_text()? {
        "series" => Extent::Whole,
        "expansion" => Extent::Start,
        "puiseux" => Extent::Puiseux,
        _ => return Err(misfit(constructor)),
    };
    layout.laying_out(&expression.to_expression()?.read_stamped(ring, extent)?)
}
