"""Signed webhooks (Standard Webhooks), sent only to hosts that the operator allows."""
