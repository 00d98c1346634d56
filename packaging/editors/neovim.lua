-- Add these lines to init.lua.
local client
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.hoare",
  callback = function(event)
    vim.bo[event.buf].filetype = "hoarex"
    vim.bo[event.buf].commentstring = "// %s"
    local config = { name = "hoarex", cmd = { "hoarex", "lsp" } }
    if vim.lsp.start then -- Neovim 0.8 and later
      vim.lsp.start(config, { bufnr = event.buf })
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
