/**
 * @file Scribble, with the refinements of nuScr and the annotations of Session*
 * @license MIT OR Apache-2.0
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

/**
 * @param {RuleOrLiteral} item
 * @param {RuleOrLiteral} separator
 */
const some = (item, separator = ",") => seq(item, repeat(seq(separator, item)));

/** @param {RuleOrLiteral} item */
const any = (item) => optional(some(item));

/**
 * The rules for expressions. There are two sets, with the same node names, because a name may
 * hold a prime in a refinement, while in an annotation that character is the closing quote.
 *
 * Runs of operators are flat, so that a long predicate is not a deep tree. That also leaves the
 * grouping of `&&` and `||`, on which the dialects differ, to whoever reads the tree.
 *
 * @param {string} prefix
 * @param {($: GrammarSymbols<string>) => RuleOrLiteral} name
 * @param {($: GrammarSymbols<string>) => RuleOrLiteral} string
 * @returns {RuleBuilders<string, never>}
 */
function expressions(prefix, name, string) {
  /** @type {($: GrammarSymbols<string>, rule: string) => RuleOrLiteral} */
  const node = ($, rule) => (prefix ? alias($[prefix + rule], $[rule]) : $[rule]);
  /** @type {($: GrammarSymbols<string>, rule: string) => RuleOrLiteral} */
  const level = ($, rule) => $[`_${prefix}${rule}`];
  /** @type {(operand: RuleOrLiteral, ...operators: string[]) => RuleOrLiteral} */
  const run = (operand, ...operators) =>
    seq(operand, repeat1(seq(field("operator", choice(...operators)), operand)));

  return {
    [`_${prefix}expression`]: ($) =>
      choice(node($, "junction"), node($, "negation"), level($, "relation")),
    [`_${prefix}relation`]: ($) => choice(node($, "comparison"), level($, "term")),
    [`_${prefix}term`]: ($) => choice(node($, "sum"), level($, "factor")),
    [`_${prefix}factor`]: ($) => choice(node($, "product"), level($, "atom")),
    [`_${prefix}atom`]: ($) =>
      choice(
        name($),
        string($),
        $.number,
        $.boolean,
        node($, "minus"),
        node($, "application"),
        node($, "parenthesized"),
      ),

    // A negation covers all that follows it, so it can only come last.
    [`${prefix}junction`]: ($) =>
      seq(
        repeat1(seq(level($, "relation"), field("operator", choice("&&", "||")))),
        choice(level($, "relation"), node($, "negation")),
      ),
    [`${prefix}negation`]: ($) => seq(choice("not", "!"), level($, "expression")),
    [`${prefix}comparison`]: ($) =>
      run(level($, "term"), "=", "==", "<>", "!=", "<", "<=", ">", ">="),
    [`${prefix}sum`]: ($) => run(level($, "factor"), "+", "-"),
    [`${prefix}product`]: ($) => run(level($, "atom"), "*", "/", "%"),
    [`${prefix}minus`]: ($) => seq("-", level($, "atom")),
    [`${prefix}application`]: ($) =>
      seq(field("function", name($)), "(", any(field("argument", level($, "expression"))), ")"),
    [`${prefix}parenthesized`]: ($) => seq("(", level($, "expression"), ")"),
  };
}

module.exports = grammar({
  name: "scribble",

  word: ($) => $.identifier,
  externals: ($) => [$.ml_comment],
  extras: ($) => [new RustRegex("[\\p{White_Space}\\u{FEFF}\\u{200B}]"), $.comment, $.ml_comment],

  rules: {
    source_file: ($) =>
      repeat(
        choice(
          $.pragmas,
          $.module,
          $.import,
          $.type_declaration,
          $.protocol,
          $.nested_protocol,
          $.local_protocol,
        ),
      ),

    pragmas: ($) => seq("(*#", any($.pragma), "#*)"),
    pragma: ($) =>
      seq(field("name", $.identifier), optional(seq(":", field("value", $.identifier)))),

    module: ($) => seq("module", field("name", $._path), ";"),
    import: ($) =>
      seq(
        optional(seq("from", $._path)),
        "import",
        field("name", $._path),
        optional(seq("as", $.identifier)),
        ";",
      ),
    type_declaration: ($) =>
      seq(
        field("kind", choice("type", "data", "sig")),
        seq("<", field("schema", $.identifier), ">"),
        field("external", $.string),
        optional(seq("from", field("source", $.string))),
        seq("as", field("name", $._name), ";"),
      ),

    protocol: ($) =>
      seq(
        repeat(field("modifier", choice("aux", "explicit"))),
        choice("protocol", seq("global", optional("protocol"))),
        $._definition,
      ),
    nested_protocol: ($) => seq("nested", "protocol", $._definition),
    _definition: ($) =>
      seq(
        field("name", $._name),
        optional(field("parameters", $.parameters)),
        field("roles", $.roles),
        optional(field("annotation", $.annotation)),
        field("body", choice($.block, $.instantiation)),
      ),
    instantiation: ($) =>
      seq(
        "instantiates",
        $._path,
        optional(seq("<", any($.signature), ">")),
        $.role_arguments,
        ";",
      ),
    // Only its extent is recognised.
    local_protocol: ($) => seq("local", "protocol", repeat($._local_token), $._local_block),
    _local_block: ($) => seq("{", repeat(choice($._local_token, $._local_block)), "}"),
    _local_token: ($) => choice($._name, $.string, "self", ..."()[]<>,;:.@=+-"),
    parameters: ($) => seq("<", any($.parameter), ">"),
    parameter: ($) => seq(choice("type", "data", "sig"), field("name", $.identifier)),
    roles: ($) => seq("(", some($.role), optional(seq(";", "new", some($.role))), ")"),
    role: ($) => seq("role", field("name", $._name)),

    block: ($) => seq("{", repeat($._step), "}"),
    _step: ($) =>
      choice(
        $.message,
        $.choice,
        $.rec,
        $.continue,
        $.do,
        $.calls,
        $.connection,
        $.parallel,
        $.interruptible,
        $.nested_protocol,
      ),

    message: ($) =>
      seq(
        field("signature", $.signature),
        seq("from", field("sender", $._name)),
        seq("to", some(field("receiver", $._name))),
        $._end,
      ),
    _end: ($) => seq(";", optional(field("annotation", $.annotation))),

    signature: ($) =>
      choice(
        field("label", $._label),
        seq(optional(field("label", $._label)), field("payloads", $.payloads)),
      ),
    // nuScr does not reserve these words.
    _label: ($) =>
      choice(
        $._path,
        $.number,
        alias(choice("connect", "disconnect", "wrap", "par", "interruptible"), $.identifier),
      ),
    payloads: ($) => seq("(", any(choice($.payload, $.delegation)), ")"),
    payload: ($) =>
      seq(
        optional(seq(field("name", $.identifier), ":")),
        field("type", $._path),
        optional(field("refinement", $.refinement)),
      ),
    refinement: ($) => seq("{", $._expression, "}"),
    delegation: ($) =>
      seq(
        optional(seq(field("name", $.identifier), ":")),
        seq(field("protocol", $._path), "@", field("role", $._name)),
      ),

    choice: ($) => seq("choice", "at", field("role", $._name), some(field("arm", $.block), "or")),

    rec: ($) =>
      seq(
        "rec",
        field("name", $._name),
        optional(choice(field("variables", $.loop_variables), field("annotation", $.annotation))),
        field("body", $.block),
      ),
    loop_variables: ($) => seq("[", any($.loop_variable), "]"),
    loop_variable: ($) =>
      seq(
        field("name", $.identifier),
        optional(seq("<", some(field("holder", $._name)), ">")),
        ":",
        choice(field("payload", $.payload), seq("(", field("payload", $.payload), ")")),
        "=",
        field("value", $._expression),
      ),
    continue: ($) =>
      seq("continue", field("name", $._name), optional(field("values", $.values)), $._end),
    values: ($) => seq("[", any($._expression), "]"),

    do: ($) => seq("do", $._invocation),
    calls: ($) => seq(field("role", $._name), "calls", $._invocation),
    _invocation: ($) =>
      seq(
        field("name", choice($._path, $.number)),
        optional(seq("<", any(field("argument", $.signature)), ">")),
        optional(field("roles", $.role_arguments)),
        $._end,
      ),
    role_arguments: ($) => seq("(", some(choice($._name, $.role_binding)), ")"),
    role_binding: ($) => seq($._name, "as", $._name),

    connection: ($) =>
      seq(
        choice(
          seq(
            optional(field("signature", $.signature)),
            seq("connect", field("sender", $._name), "to", field("receiver", $._name)),
          ),
          seq("disconnect", field("role", $._name), "and", field("role", $._name)),
          seq("wrap", field("sender", $._name), "to", field("receiver", $._name)),
        ),
        $._end,
      ),
    parallel: ($) => seq("par", some($.block, "and")),
    interruptible: ($) =>
      seq(
        seq("interruptible", optional(seq($.identifier, optional(":"))), $.block),
        seq("with", "{", repeat($.interrupt), "}"),
      ),
    interrupt: ($) => seq(some($.signature), "by", $._name, ";"),

    annotation: ($) => {
      const content = seq(repeat($.state), optional(field("predicate", $._quoted_expression)));
      // Where the annotation may end, a quote ends it and does not start a string.
      const quoted = (/** @type {string} */ quote) =>
        seq(quote, content, alias(token(prec(1, quote)), quote));
      return seq("@", choice(quoted('"'), quoted("'")));
    },
    state: ($) =>
      choice(
        seq(
          optional(field("holder", $._quoted_name)),
          seq("[", any(choice($.state_variable, $._quoted_expression)), "]"),
        ),
        seq("<", some(choice($.state_variable, $._quoted_term)), ">"),
      ),
    state_variable: ($) =>
      seq(
        field("name", $._quoted_name),
        choice(
          seq(
            seq(":", field("type", $._quoted_name)),
            optional(seq("=", field("value", $._quoted_term))),
          ),
          seq(":=", field("value", $._quoted_term)),
        ),
      ),

    ...expressions(
      "",
      ($) => $.identifier,
      ($) => $.string,
    ),
    ...expressions(
      "quoted_",
      ($) => $._quoted_name,
      ($) => choice($.string, alias(/'[^'\r\n]*'/, $.string)),
    ),

    _name: ($) => choice($.identifier, $.number),
    _path: ($) => choice($.identifier, $.qualified_name),
    _quoted_name: ($) => alias($._unprimed, $.identifier),
    qualified_name: ($) => seq($.identifier, repeat1(seq(".", $.identifier))),

    boolean: () => choice("true", "false", "True", "False"),
    number: () => /[0-9]+/,
    string: () => /"[^"\r\n]*"/,
    identifier: () => /[0-9]*[A-Za-z_][A-Za-z0-9_']*/,
    _unprimed: () => /[A-Za-z_][A-Za-z0-9_]*/,
    comment: () => token(choice(/\/\/[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
