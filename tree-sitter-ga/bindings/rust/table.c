// Reads the generated parse table, of which tree-sitter's API shows only the shifts.

#include "tree_sitter/parser.h"

#define ABI_OF_PARSER_H 15

enum { REJECT, SHIFT, REDUCE, ACCEPT };

typedef struct {
  uint16_t type;
  uint16_t target;
  uint16_t count;
} Action;

static uint16_t lookup(const TSLanguage *language, TSStateId state, TSSymbol symbol) {
  if (state < language->large_state_count) {
    return language->parse_table[state * language->symbol_count + symbol];
  }
  // A small state is a list of groups: a value, a length, and that many symbols.
  uint32_t row = language->small_parse_table_map[state - language->large_state_count];
  const uint16_t *data = &language->small_parse_table[row];
  for (uint16_t groups = *data++; groups > 0; groups--) {
    uint16_t value = *data++;
    for (uint16_t length = *data++; length > 0; length--) {
      if (*data++ == symbol) return value;
    }
  }
  return 0;
}

Action tree_sitter_ga_action(const TSLanguage *language, TSStateId state, TSSymbol symbol) {
  Action reject = {REJECT, 0, 0};
  if (language->abi_version != ABI_OF_PARSER_H) return reject;
  if (state >= language->state_count || symbol >= language->symbol_count) return reject;

  uint16_t value = lookup(language, state, symbol);
  if (value == 0) return reject;
  if (symbol >= language->token_count) return (Action){SHIFT, value, 0};

  // With no conflicts in the grammar, only a repetition has a second action, which is never taken.
  TSParseAction action = language->parse_actions[value + 1].action;
  switch (action.type) {
    case TSParseActionTypeShift:
      return (Action){SHIFT, action.shift.extra ? state : action.shift.state, 0};
    case TSParseActionTypeReduce:
      return (Action){REDUCE, action.reduce.symbol, action.reduce.child_count};
    case TSParseActionTypeAccept:
      return (Action){ACCEPT, 0, 0};
    default:
      return reject;
  }
}
