-- An editing session through Neovim's own client. Run by .ci/neovim, in an empty folder.
local patience = 60000

local function await(what, condition)
  assert(vim.wait(patience, condition, 20), "timed out waiting for " .. what)
end

local function same(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect({ actual = actual, expected = expected }))
end

local function line(number)
  return vim.fn.getline(number)
end

local function put_cursor(number, text)
  vim.api.nvim_win_set_cursor(0, { number, assert(line(number):find(text, 1, true)) - 1 })
end

local function ask(method, extra)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), extra or {})
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, patience)))
  assert(answer and not answer.error, method .. " failed: " .. vim.inspect(answer))
  return answer.result
end

local function await_findings(count)
  await(count .. " diagnostics", function() return #vim.diagnostic.get(0) == count end)
  return vim.diagnostic.get(0)[1]
end

local steps = {}
local function step(name, run)
  table.insert(steps, { name = name, run = run })
end

step("a misspelt name is marked, after Greek and astral letters in a CRLF file", function()
  vim.fn.writefile({ "parameter gamma = 0.1  # recoveries per day" }, "taux é.model")
  vim.fn.writefile(vim.tbl_map(function(text) return text .. "\r" end, {
    'import "taux é.model"',
    "parameter 𝛽 = 0.3, κ = 1",
    "state S = 999, I = 1, R = 0",
    "infected I",
    "S->I:𝛽 * S * I/(S+I+R)",
    "I -> R : 𝛽 / 𝛽 * κ * gama * I",
  }), "épidémie.model")
  vim.cmd("edit épidémie.model")
  same(vim.bo.fileformat, "dos")
  local finding = await_findings(1)
  same(line(finding.lnum + 1):sub(finding.col + 1, finding.end_col), "gama")
end)

step("the quick fix mends it", function()
  put_cursor(6, "gama")
  local at = vim.lsp.util.make_position_params(0, "utf-16").position
  local actions = ask("codeAction", { range = { start = at, ["end"] = at }, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
  same(line(6), "I -> R : 𝛽 / 𝛽 * κ * gamma * I")
  await_findings(0)
end)

step("hover gives the description, and the lens gives R0", function()
  put_cursor(6, "gamma")
  assert(ask("hover").contents.value:find("recoveries per day"))
  vim.lsp.codelens.refresh()
  await("the lens", function()
    local lens = vim.lsp.codelens.get(vim.api.nvim_get_current_buf())[1]
    return lens and lens.command and lens.command.title == "R0 = 3"
  end)
end)

step("typing is followed, and completed", function()
  vim.cmd("normal! Gooutput y = 𝛽 * ga")
  await_findings(1)
  assert(vim.tbl_contains(vim.tbl_map(function(item) return item.label end, ask("completion")), "gamma"))
  vim.cmd("normal! dd")
  await_findings(0)
end)

step("rename and formatting edit the buffer", function()
  put_cursor(5, "𝛽")
  vim.lsp.buf.rename("β")
  await("the rename", function() return line(6) == "I -> R : β / β * κ * gamma * I" end)
  local edits = ask("formatting", { options = { tabSize = 4, insertSpaces = true } })
  vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), "utf-16")
  same({ line(5), vim.fn.line("$") }, { "S -> I : β * S * I / (S + I + R)", 6 })
end)

step("go to definition opens the import, and an edit there shows here", function()
  local model = vim.api.nvim_get_current_buf()
  put_cursor(6, "gamma")
  vim.lsp.buf.definition()
  await("the jump", function() return vim.fn.expand("%:t") == "taux é.model" end)
  same(vim.fn.expand("<cword>"), "gamma")
  vim.cmd("normal! ciwrecovery")
  await("the importer's error", function() return #vim.diagnostic.get(model) == 1 end)
end)

step("the server stops when asked", function()
  local client = (vim.lsp.get_clients or vim.lsp.get_active_clients)()[1]
  vim.lsp.stop_client(client.id)
  await("the exit", function() return vim.lsp.client_is_stopped(client.id) end)
end)

for number, each in ipairs(steps) do
  local passed, problem = pcall(each.run)
  io.stdout:write(("%s %d - %s\n"):format(passed and "ok" or "not ok", number, each.name))
  if not passed then
    io.stdout:write(problem .. "\n")
    vim.cmd("cquit")
  end
end
vim.cmd("qall!")
