// The comments of nuScr: `(* ... *)`, which nest, and `(*)`, which runs to the end of its line.

#include "tree_sitter/parser.h"

enum TokenType { ML_COMMENT };

static bool eat(TSLexer *lexer, int32_t c) {
  if (lexer->lookahead != c) return false;
  lexer->advance(lexer, false);
  return true;
}

static bool is_line_end(int32_t c) { return c == '\n' || c == '\r'; }

// The white space of grammar.js.
static bool is_space(int32_t c) {
  if (c < 0x80) return c == ' ' || (c >= '\t' && c <= '\r');
  return c == 0x85 || c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200B) || c == 0x2028 ||
         c == 0x2029 || c == 0x202F || c == 0x205F || c == 0x3000 || c == 0xFEFF;
}

bool tree_sitter_scribble_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  (void)payload;
  if (!valid[ML_COMMENT]) return false;
  while (is_space(lexer->lookahead)) lexer->advance(lexer, true);
  // `(*#` starts the pragmas.
  if (!eat(lexer, '(') || !eat(lexer, '*') || lexer->lookahead == '#') return false;
  lexer->result_symbol = ML_COMMENT;

  if (eat(lexer, ')')) {
    while (!lexer->eof(lexer) && !is_line_end(lexer->lookahead)) lexer->advance(lexer, false);
    return true;
  }
  // A comment that is never closed takes the rest of the file, so no text is scanned twice.
  for (size_t depth = 1; depth > 0 && !lexer->eof(lexer);) {
    if (eat(lexer, '(')) {
      if (eat(lexer, '*') && !eat(lexer, ')')) depth++;
    } else if (eat(lexer, '*')) {
      if (eat(lexer, ')')) depth--;
    } else {
      lexer->advance(lexer, false);
    }
  }
  return true;
}

// The scanner keeps no state.

void *tree_sitter_scribble_external_scanner_create(void) { return NULL; }

void tree_sitter_scribble_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_scribble_external_scanner_serialize(void *payload, char *buffer) {
  (void)payload, (void)buffer;
  return 0;
}

void tree_sitter_scribble_external_scanner_deserialize(void *payload, const char *buffer,
                                                       unsigned length) {
  (void)payload, (void)buffer, (void)length;
}
