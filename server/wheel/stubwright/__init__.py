"""Stubwright keeps .pyi stubs true. This package starts its engine, which runs on Node.js."""
