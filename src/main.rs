fn main() {
    hoarex::main()
}
