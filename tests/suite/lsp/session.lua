-- What a user does in Neovim, in main.pl of the project in mod.rs. It prints what the editor then has.

local PATIENCE = 60000

local function say(...)
  io.stdout:write(table.concat({ ... }, ' '), '\n')
end

local function await(what, condition)
  assert(vim.wait(PATIENCE, condition, 10), 'waited in vain for ' .. what)
end

local function go_to(word)
  vim.fn.cursor(9, 1)
  assert(vim.fn.search(word, 'c') > 0)
end

local function ask(method, parameters)
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, method, parameters, PATIENCE)))
  return assert(answer.result, vim.inspect(answer))
end

local function at_cursor(method)
  local parameters = vim.lsp.util.make_position_params(0, 'utf-16')
  parameters.context = { includeDeclaration = true, triggerKind = 1 }
  return ask(method, parameters)
end

local function session()
  -- The editor turns the server's columns into bytes, which only right ones survive.
  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "extra(X) :- X = '😀é', aera(X, _)." })
  await('a diagnostic', function() return #vim.diagnostic.get(0) > 0 end)
  local problem = vim.diagnostic.get(0)[1]
  say('problem:', problem.message:match('%a+'), 'at', vim.fn.getline(problem.lnum + 1):sub(problem.col + 1, problem.end_col))
  vim.cmd('9s/aera/area/')
  await('its end', function() return #vim.diagnostic.get(0) == 0 end)
  say('mended')

  go_to('area')
  say('hover:', at_cursor('textDocument/hover').contents.value:match('area[^\n]*'))
  vim.cmd('normal! 3l')
  say('completion:', at_cursor('textDocument/completion').items[1].filterText)

  local places = {}
  for _, item in ipairs(vim.lsp.util.locations_to_items(at_cursor('textDocument/references'), 'utf-16')) do
    table.insert(places, vim.fn.fnamemodify(item.filename, ':t') .. ':' .. item.lnum)
  end
  say('references:', unpack(places))

  local symbols = ask('textDocument/documentSymbol', { textDocument = vim.lsp.util.make_text_document_params() })
  say('symbols:', unpack(vim.tbl_map(function(symbol) return symbol.name end, symbols)))

  vim.o.hidden = true
  vim.lsp.buf.definition()
  await('the jump', function() return vim.fn.expand('%:t') ~= 'main.pl' end)
  say('definition:', vim.fn.expand('%:t') .. ':' .. vim.fn.line('.'))
end

local has_ended, failure = pcall(session)
io.stderr:write(failure or '')
vim.cmd(has_ended and 'qall!' or 'cquit')
