//! Cuts the shaders down to what one pipeline runs.
//!
//! A driver would drop the branches that `override` constants rule out, but only after it had
//! inlined all that they call, and that was most of its time.

use std::collections::HashMap;

use naga::{
    Arena, BinaryOperator, Block, Constant, Expression, Function, Handle, Literal, LocalVariable,
    Module, Statement, UnaryOperator,
    compact::{KeepUnused, compact},
};

use super::rule::PREFIX;

/// A module of one entry point and no `override`. One that is given no value has its default.
pub(super) fn specialize(whole: &Module, entry_point: &str, values: &[(String, u32)]) -> Module {
    let mut module = whole.clone();
    module.entry_points.retain(|it| it.name == entry_point);
    let mut results = HashMap::new();
    // Each comes after those that it calls.
    for (handle, function) in module.functions.iter_mut() {
        // A game's rule has no `override`, and may have a `continuing` that needs its dead code.
        if !function
            .name
            .as_ref()
            .is_some_and(|it| it.starts_with(PREFIX))
        {
            fill_in_overrides(function, whole, values);
            let result = prune(function, whole, &results);
            results.extend(result.map(|result| (handle, result)));
        }
    }
    for main in &mut module.entry_points {
        fill_in_overrides(&mut main.function, whole, values);
        prune(&mut main.function, whole, &results);
    }
    compact(&mut module, KeepUnused::No);
    module
}

fn fill_in_overrides(function: &mut Function, whole: &Module, values: &[(String, u32)]) {
    for (_, expression) in function.expressions.iter_mut() {
        let Expression::Override(handle) = *expression else {
            continue;
        };
        let declared = &whole.overrides[handle];
        let given = values
            .iter()
            .find(|it| declared.name.as_ref() == Some(&it.0));
        let default = declared.init.and_then(|init| global_literal(whole, init));
        *expression = Expression::Literal(match (default, given) {
            (Some(Literal::Bool(_)), Some((_, value))) => Literal::Bool(*value != 0),
            (_, Some((_, value))) => Literal::U32(*value),
            (Some(default), None) => default,
            (None, None) => continue,
        });
    }
}

fn global_literal(whole: &Module, expression: Handle<Expression>) -> Option<Literal> {
    match whole.global_expressions[expression] {
        Expression::Literal(literal) => Some(literal),
        Expression::Constant(constant) => constant_literal(whole, constant),
        _ => None,
    }
}

fn constant_literal(whole: &Module, constant: Handle<Constant>) -> Option<Literal> {
    global_literal(whole, whole.constants[constant].init)
}

/// Returns the function's result, if that is now always the same.
fn prune(function: &mut Function, whole: &Module, results: &Results) -> Option<u32> {
    let mut pruner = Pruner {
        whole,
        results,
        expressions: &function.expressions,
        variables: &function.local_variables,
        held: HashMap::new(),
    };
    pruner.prune(&mut function.body);
    // A name would keep an expression of a branch that has gone.
    function.named_expressions.clear();
    *pruner.held.get(&Place::Result)?
}

/// Of the functions that always give the same.
type Results = HashMap<Handle<Function>, u32>;

#[derive(PartialEq, Eq, Hash)]
enum Place {
    /// A variable that naga made for a `&&` or a `||`. It is read only after all stores to it.
    Logical(Handle<LocalVariable>),
    Result,
}

struct Pruner<'a> {
    whole: &'a Module,
    results: &'a Results,
    expressions: &'a Arena<Expression>,
    variables: &'a Arena<LocalVariable>,
    /// Nothing once two values differ, or one is not known.
    held: HashMap<Place, Option<u32>>,
}

impl Pruner<'_> {
    fn prune(&mut self, block: &mut Block) {
        for (mut statement, span) in std::mem::take(block).span_into_iter() {
            match &mut statement {
                Statement::If {
                    condition,
                    accept,
                    reject,
                } => match self.value(*condition) {
                    Some(value) => {
                        let taken = if value != 0 { accept } else { reject };
                        self.prune(taken);
                        block.append(taken);
                    }
                    None => {
                        self.prune(accept);
                        self.prune(reject);
                        block.push(statement, span);
                    }
                },
                other => {
                    self.visit(other);
                    block.push(statement, span);
                }
            }
            if matches!(
                block.last(),
                Some(Statement::Return { .. } | Statement::Break)
            ) {
                return;
            }
        }
    }

    fn visit(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Block(body) | Statement::Loop { body, .. } => self.prune(body),
            Statement::Switch { cases, .. } => {
                for case in cases {
                    self.prune(&mut case.body);
                }
            }
            Statement::Store { pointer, value } => {
                if let Some(place) = self.logical(*pointer) {
                    self.hold(place, *value);
                }
            }
            Statement::Return { value: Some(value) } => self.hold(Place::Result, *value),
            _ => {}
        }
    }

    fn hold(&mut self, place: Place, value: Handle<Expression>) {
        let value = self.value(value);
        let held = self.held.entry(place).or_insert(value);
        if *held != value {
            *held = None;
        }
    }

    fn logical(&self, pointer: Handle<Expression>) -> Option<Place> {
        let Expression::LocalVariable(variable) = self.expressions[pointer] else {
            return None;
        };
        let has_name = self.variables[variable].name.is_some();
        (!has_name).then_some(Place::Logical(variable))
    }

    /// Of a `u32` or a `bool`, if the constants settle it.
    fn value(&self, expression: Handle<Expression>) -> Option<u32> {
        let number = |literal: Literal| match literal {
            Literal::Bool(value) => Some(value.into()),
            Literal::U32(value) => Some(value),
            _ => None,
        };
        match self.expressions[expression] {
            Expression::Literal(literal) => number(literal),
            Expression::Constant(constant) => number(constant_literal(self.whole, constant)?),
            Expression::Load { pointer } => *self.held.get(&self.logical(pointer)?)?,
            Expression::CallResult(function) => self.results.get(&function).copied(),
            Expression::Unary {
                op: UnaryOperator::LogicalNot,
                expr,
            } => Some(self.value(expr)? ^ 1),
            Expression::Binary { op, left, right } => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                match op {
                    BinaryOperator::Equal => Some((left == right).into()),
                    BinaryOperator::NotEqual => Some((left != right).into()),
                    BinaryOperator::Greater => Some((left > right).into()),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use naga::{
        back::wgsl::{WriterFlags, write_string},
        front::wgsl::parse_str,
        valid::{Capabilities, ValidationFlags, Validator},
    };

    use super::*;
    use crate::{
        FlockScene,
        gpu::{rule::Program, shader, variant::Variant},
        render::translate::to_metal_and_hlsl,
        surroundings::nearby::Contents,
    };

    /// The names of its functions.
    fn assert_sound(module: &Module) -> Vec<String> {
        let mut validator = Validator::new(ValidationFlags::all(), Capabilities::default());
        let info = validator.validate(module).unwrap();
        // As a browser is given it.
        parse_str(&write_string(module, &info, WriterFlags::empty()).unwrap()).unwrap();
        // Safari refuses one that the entry point does not use.
        assert!(module.overrides.is_empty());
        to_metal_and_hlsl(module).unwrap();
        let functions = module.functions.iter();
        functions.flat_map(|(_, it)| it.name.clone()).collect()
    }

    /// Which of `a` and `b` a pipeline with this body can still call, if `ON` is and `OFF` is not.
    fn calls(body: &str) -> String {
        let source = format!(
            "override ON: bool = false;
            override OFF: bool = false;
            override COUNT: u32 = NONE;
            const NONE = 9u;
            var<private> x: bool;
            fn a() {{}}
            fn b() {{}}
            fn never() -> bool {{ return OFF && x; }}
            fn maybe() -> bool {{ if x {{ return true; }} return OFF; }}
            @compute @workgroup_size(1) fn main() {{ {body} }}
            @compute @workgroup_size(1) fn other() {{ a(); b(); }}"
        );
        let module = specialize(&parse_str(&source).unwrap(), "main", &[("ON".into(), 1)]);
        let names = assert_sound(&module).into_iter();
        names.filter(|name| name.len() == 1).collect()
    }

    #[test]
    fn a_branch_goes_only_if_the_constants_rule_it_out() {
        for (condition, kept) in [
            ("ON", "a"),
            ("!ON", "b"),
            ("COUNT != NONE", "b"),
            ("COUNT > 0u", "a"),
            ("OFF && x", "b"),
            ("x && OFF", "b"),
            ("ON || x", "a"),
            ("(OFF || !ON) && x", "b"),
            ("never()", "b"),
            ("x", "ab"),
            ("ON && x", "ab"),
            ("x || OFF", "ab"),
            ("x && ON", "ab"),
            ("maybe()", "ab"),
        ] {
            let body = format!("if {condition} {{ a(); }} else {{ b(); }}");
            assert_eq!(calls(&body), kept, "{condition}");
        }
    }

    #[test]
    fn what_follows_a_certain_exit_goes_and_a_variable_is_never_trusted() {
        assert_eq!(calls("a(); if ON { return; } b();"), "a");
        assert_eq!(calls("if x { return; } b();"), "b");
        assert_eq!(
            calls("for (var i = 0u; OFF && i < 4u; i++) { a(); } b();"),
            "b"
        );
        assert_eq!(
            calls("var y = OFF; loop { if y { a(); break; } y = true; }"),
            "a"
        );
    }

    #[test]
    fn every_pass_of_every_preset_is_sound_and_has_walls_only_if_its_flock_does() {
        let whole = parse_str(&shader::sized(&shader::source(), 8)).unwrap();
        let declared: Vec<_> = whole
            .overrides
            .iter()
            .flat_map(|(_, it)| &it.name)
            .collect();
        for (name, number) in FlockScene::preset_names().zip(0..) {
            // Every flag is on in some, and off in others.
            let has = |bit: u32| (number * 347_u32) >> bit & 1 == 1;
            let props = Contents {
                walls: has(0),
                zones: has(1),
                paths: has(2),
                pulls: has(3),
                aims: has(4),
                meshes: has(5),
                terrains: has(6),
                screens: has(7),
                routes: has(8),
                perches: has(9),
            };
            let flock = FlockScene::preset(name).unwrap().flock;
            let values = Variant::new(&flock, props, None).constants();
            assert!(values.iter().all(|(name, _)| declared.contains(&name)));
            for main in &whole.entry_points {
                let functions = assert_sound(&specialize(&whole, &main.name, &values));
                let follows_steps = functions.iter().any(|it| it == "follow_step");
                let must = main.name.starts_with("step_") && (props.walls || props.zones);
                assert_eq!(follows_steps, must, "{name}, {}", main.name);
            }
        }
    }

    #[test]
    fn every_switch_goes_into_metal_and_hlsl_both_on_and_off_with_a_games_rule() {
        let rule = include_str!("../../assets/rules/blast.wgsl");
        let source = Program::compile(rule, "blast.wgsl").unwrap().source;
        let whole = parse_str(&shader::sized(&source, 64)).unwrap();
        let names = Vec::from_iter(whole.overrides.iter().flat_map(|(_, it)| it.name.clone()));
        // A falloff, a kind of edge and a way of travel each have a few values.
        let cases = (0..4)
            .map(|value| (None, value, value))
            .chain((0..names.len()).flat_map(|odd| [(Some(odd), 0, 1), (Some(odd), 1, 0)]));
        for (odd, its_value, others) in cases {
            let value = |place| {
                if odd == Some(place) {
                    its_value
                } else {
                    others
                }
            };
            let values = Vec::from_iter(names.iter().cloned().zip((0..).map(value)));
            for main in ["step_by_grid", "step_all_pairs", "react", "choose_stay"] {
                assert_sound(&specialize(&whole, main, &values));
            }
        }
    }
}
