-- Arcloom's language server in Neovim. Copy this file to ~/.config/nvim/plugin/.
local extension = {}
for _, name in ipairs({ "constraints", "phrases", "rules", "declarations", "tokens", "tagmap" }) do
  extension[name] = "arcloom"
end
vim.filetype.add({ extension = extension })

vim.api.nvim_create_autocmd("FileType", {
  pattern = "arcloom",
  callback = function(event)
    vim.bo[event.buf].commentstring = "// %s"
    local manifest = vim.fs.find("grammar.toml", { upward = true, path = vim.fs.dirname(event.file) })[1]
    vim.lsp.start({ name = "arcloom", cmd = { "arcloom", "lsp" }, root_dir = manifest and vim.fs.dirname(manifest) })
  end,
})
