package main

import (
	"encoding/json"
	"errors"
	"fmt"

	apps "k8s.io/api/apps/v1"
	autoscaling "k8s.io/api/autoscaling/v2"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	disruption "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/runtime"
	serializer "k8s.io/apimachinery/pkg/runtime/serializer/json"
	security "k8s.io/pod-security-admission/api"
	"k8s.io/pod-security-admission/policy"
	"sigs.k8s.io/kustomize/api/krusty"
	"sigs.k8s.io/kustomize/kyaml/filesys"
)

var apiGroups = runtime.NewSchemeBuilder(
	apps.AddToScheme, autoscaling.AddToScheme, core.AddToScheme, networking.AddToScheme, disruption.AddToScheme,
)

// readKustomization renders a folder, and decodes each object as the API server does with strict field validation.
func readKustomization(folder string) ([]byte, error) {
	rendered, err := krusty.MakeKustomizer(krusty.MakeDefaultOptions()).Run(filesys.MakeFsOnDisk(), folder)
	if err != nil {
		return nil, err
	}
	scheme := runtime.NewScheme()
	if err := apiGroups.AddToScheme(scheme); err != nil {
		return nil, err
	}
	strict := serializer.SerializerOptions{Strict: true}
	decoder := serializer.NewSerializerWithOptions(serializer.DefaultMetaFactory, scheme, scheme, strict)

	var faults []error
	for _, resource := range rendered.Resources() {
		if err := check(resource, decoder); err != nil {
			faults = append(faults, fmt.Errorf("%s %s: %w", resource.GetKind(), resource.GetName(), err))
		}
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	return json.Marshal(rendered.Resources())
}

func check(resource json.Marshaler, decoder runtime.Decoder) error {
	text, err := resource.MarshalJSON()
	if err != nil {
		return err
	}
	object, err := runtime.Decode(decoder, text)
	if err != nil {
		return err
	}
	if deployment, ok := object.(*apps.Deployment); ok {
		return requireRestricted(&deployment.Spec.Template)
	}
	return nil
}

// requireRestricted runs the checks of the Pod Security admission controller.
func requireRestricted(pod *core.PodTemplateSpec) error {
	evaluator, err := policy.NewEvaluator(policy.DefaultChecks(), nil)
	if err != nil {
		return err
	}
	level := security.LevelVersion{Level: security.LevelRestricted, Version: security.LatestVersion()}
	result := policy.AggregateCheckResults(evaluator.EvaluatePod(level, &pod.ObjectMeta, &pod.Spec))
	if !result.Allowed {
		return fmt.Errorf("breaks the restricted pod security standard: %s", result.ForbiddenDetail())
	}
	return nil
}
