-- Edits a proof in Neovim, set up as packaging/editors/neovim.lua says.
-- The proof has characters that take two UTF-16 units.
local function codes()
  local function code_of(found) return found.code end
  return table.concat(vim.tbl_map(code_of, vim.diagnostic.get(0)), " ")
end

local function await(expected)
  local arrived = vim.wait(30000, function() return codes() == expected end, 10)
  assert(arrived, "wanted " .. expected .. ", got " .. codes())
end

local function ask(method, params)
  local answers = vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 30000)
  return select(2, next(answers)).result
end

local ok, failure = pcall(function()
  local line = "/* 😀 */ var 𝑥: int theorem t: { 𝑥 = 1 } 𝑥 := 𝑥 + 1 { 𝑥 = 2 } by Assign"
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { line })
  await("mismatch")
  assert(vim.diagnostic.get(0)[1].col == line:find("{") - 1, "the mark is in the wrong column")

  vim.api.nvim_win_set_cursor(0, { 1, (line:find("Assign")) })
  local hover = ask("hover", vim.lsp.util.make_position_params())
  assert(hover.contents.value:find("Q[x := e]", 1, true))
  local params = vim.lsp.util.make_range_params()
  params.context = { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(ask("codeAction", params)[1].edit, "utf-16")
  await("")
  assert(vim.api.nvim_get_current_line():find("by Conseq({ 𝑥 + 1 = 2 }", 1, true))
end)
io.stderr:write(ok and "" or failure .. "\n")
vim.cmd(ok and "quit!" or "cquit")
