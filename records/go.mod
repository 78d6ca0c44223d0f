// A module of its own, so that go get leaves these files out.
module github.com/jobshop/jobshop/records

go 1.26
