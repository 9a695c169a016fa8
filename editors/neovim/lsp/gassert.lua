---@type vim.lsp.Config
return {
  cmd = { 'gassert', 'lsp' },
  filetypes = { 'gassert', 'scribble' },
  -- Every file stands alone, so one server and its solver processes serve them all.
  root_dir = function(buffer, start)
    if vim.api.nvim_buf_get_name(buffer) == '' then
      require('gassert.server').attach_once_named(buffer)
    elseif not require('gassert.filetype').is_racket(buffer) then
      start(vim.fs.root(buffer, '.git'))
    end
  end,
  reuse_client = function(client, config)
    return client.name == config.name and not client:is_stopped()
  end,
  -- Neovim then refuses a repair that was made for an older text.
  capabilities = { workspace = { workspaceEdit = { documentChanges = true } } },
  handlers = {
    ['gassert/status'] = function(_, status, context)
      require('gassert.status').receive(status, context.client_id)
    end,
    -- Neovim's own handler stops at a "Press ENTER" prompt, even for one line.
    ['window/showMessage'] = function(_, shown)
      local levels = { vim.log.levels.ERROR, vim.log.levels.WARN }
      require('gassert.server').report(shown.message, levels[shown.type] or vim.log.levels.INFO)
    end,
  },
}
