package main

import (
	"context"

	"github.com/compose-spec/compose-go/v2/cli"
)

// readCompose does what `docker compose config` does, with every profile on and no .env file.
func readCompose(file string) ([]byte, error) {
	options, err := cli.NewProjectOptions([]string{file}, cli.WithOsEnv, cli.WithProfiles([]string{"*"}))
	if err != nil {
		return nil, err
	}
	project, err := options.LoadProject(context.Background())
	if err != nil {
		return nil, err
	}
	return project.MarshalJSON()
}
