// Command manifests reads Bylaw's deployment files with the libraries of the tools that run them, needing neither a
// cluster nor a container engine. It prints them as JSON, or fails with what is wrong.
//
//	manifests kustomize <folder>
//	manifests compose <file>
package main

import (
	"fmt"
	"os"
)

var readers = map[string]func(path string) ([]byte, error){"kustomize": readKustomization, "compose": readCompose}

func main() {
	if len(os.Args) != 3 || readers[os.Args[1]] == nil {
		fmt.Fprintln(os.Stderr, "Usage: manifests kustomize <folder> | compose <file>")
		os.Exit(2)
	}
	output, err := readers[os.Args[1]](os.Args[2])
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	fmt.Println(string(output))
}
